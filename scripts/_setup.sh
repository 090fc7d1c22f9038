# Shared by the scripts beside it: a virtual environment and the system packages, made once.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# install_packages "Debian packages" "Homebrew packages"
# Installs them if that needs no password; otherwise prints the command and fails.
install_packages() {
    local as_root=""
    if command -v apt-get >/dev/null; then
        if [ "$(id -u)" != 0 ]; then
            if ! sudo -n true 2>/dev/null; then
                echo "Please run: sudo apt-get update && sudo apt-get install -y $1" >&2
                return 1
            fi
            as_root=sudo
        fi
        echo "Installing $1 ..." >&2
        $as_root apt-get update -qq || true
        $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $1 >/dev/null
    elif command -v brew >/dev/null; then
        echo "Please run: brew install $2" >&2
        return 1
    else
        echo "Please install what your system calls these Debian packages: $1" >&2
        return 1
    fi
}

make_environment() {
    if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        local python found=""
        for python in "${PYTHON:-python3.11}" python3; do
            if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
                found=$python
                break
            fi
        done
        if [ -z "$found" ]; then
            echo "heatcrm needs Python 3.11 or newer. Set PYTHON if it is not on the PATH." >&2
            exit 1
        fi
        "$found" -c 'import ensurepip' 2>/dev/null || install_packages python3-venv python@3.11
        "$found" -m venv --clear .venv
    fi
    export PATH="$PWD/.venv/bin:$PATH"
    unset PYTHONDONTWRITEBYTECODE # else every process that is started compiles the project anew
}

# install_requirements FILE [pip options]: does nothing while the requirements are unchanged.
install_requirements() {
    local stamp=".venv/$1.installed" wanted
    wanted=$(cat requirements*.txt | cksum)
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing $1 ..." >&2
        python -m pip install --quiet --disable-pip-version-check -r "$@"
        echo "$wanted" >"$stamp"
    fi
}

# WeasyPrint runs without harfbuzz-subset, but at less than half its speed.
install_pdf_libraries() {
    local packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    if ! has_library pangoft2-1.0; then
        install_packages "$packages" pango
    elif ! has_library harfbuzz-subset; then
        install_packages "$packages" harfbuzz || true
    fi
}

has_library() {
    python -c 'import ctypes.util, sys; sys.exit(not ctypes.util.find_library(sys.argv[1]))' "$1"
}

has_browser() {
    local name
    for name in "${CHROMIUM:-}" chromium-headless-shell chromium chromium-browser google-chrome; do
        command -v "$name" >/dev/null && return
    done
    return 1
}

# The headless shell is quicker, but not every system has it.
install_browser() {
    install_packages chromium-headless-shell chromium || has_browser ||
        install_packages chromium chromium
}
