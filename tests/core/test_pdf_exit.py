import os
import subprocess
import sys

# Exit handlers run last in, first out, so this one looks after the engine's has run.
_RENDER = """
import atexit, os, sys
atexit.register(lambda: print(os.listdir(sys.argv[1])))
from core.pdf import engine
engine.render("<p>Brief</p>", annex="<p>Anlage</p>")
print(len(os.listdir(sys.argv[1])))
"""


def test_a_process_that_rendered_leaves_no_folder_of_fonts_behind(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", _RENDER, tmp_path],
        env={**os.environ, "TMPDIR": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == ["1", "[]"]
