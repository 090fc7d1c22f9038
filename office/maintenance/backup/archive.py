"""The backup file: a gzipped tar whose last member holds the SHA-256 of all the others.

It is written and read as a stream, one member in memory at a time.
"""

import gzip
import hashlib
import tarfile
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from core.errors import Refused

MANIFEST = "heatcrm-backup.json"
_CHECKSUM = "sha256"
_GZIP = 31
# Most of a backup is PDF, which higher levels do not make smaller.
_LEVEL = 3


class Member(NamedTuple):
    name: str
    content: bytes


class NotABackup(Refused):
    def __init__(self, path: Path) -> None:
        super().__init__(f"„{path}“ ist keine Datensicherung von heatcrm.")


class Damaged(Refused):
    def __init__(self, path: Path) -> None:
        super().__init__(f"Die Datensicherung „{path}“ ist beschädigt oder unvollständig.")


def pack(members: Iterable[Member]) -> Iterator[bytes]:
    """The first member must be the manifest."""
    compressor = zlib.compressobj(_LEVEL, wbits=_GZIP)
    digest = hashlib.sha256()
    for member in members:
        _add(digest, member)
        if block := compressor.compress(_tarred(member)):
            yield block
    last = _tarred(Member(_CHECKSUM, digest.hexdigest().encode()))
    yield compressor.compress(last + bytes(2 * tarfile.BLOCKSIZE)) + compressor.flush()


def unpack(path: Path) -> Iterator[Member]:
    """The manifest comes first. Only who reads to the end knows that the file is whole."""
    try:
        file = path.open("rb")
    except OSError as error:
        cause = "gibt es nicht" if isinstance(error, FileNotFoundError) else "ist nicht lesbar"
        raise Refused(f"Die Datei „{path}“ {cause}.") from error
    digest, stated, recognised = hashlib.sha256(), b"", False
    try:
        with file, gzip.open(file) as stream, tarfile.open(fileobj=stream, mode="r|") as tar:
            while entry := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]
                recognised = recognised or entry.name == MANIFEST
                content = tar.extractfile(entry) if entry.isfile() else None
                if not recognised or content is None or stated:
                    raise tarfile.ReadError
                member = Member(entry.name, content.read())
                if member.name == _CHECKSUM:
                    stated = member.content
                else:
                    _add(digest, member)
                    yield member
            while stream.read(2**20):  # gzip checks its own sum at the very end
                pass
    except (OSError, EOFError, zlib.error, tarfile.TarError) as error:
        raise (Damaged if recognised else NotABackup)(path) from error
    if stated != digest.hexdigest().encode():
        raise (Damaged if recognised else NotABackup)(path)


def _add(digest: Any, member: Member) -> None:
    digest.update(f"{member.name}\n{len(member.content)}\n".encode())
    digest.update(member.content)


def _tarred(member: Member) -> bytes:
    header = tarfile.TarInfo(member.name)
    header.size, header.mode, header.mtime = len(member.content), 0o600, int(time.time())
    return header.tobuf() + member.content + bytes(-header.size % tarfile.BLOCKSIZE)
