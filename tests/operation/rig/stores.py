"""Stores that take the first file and get halfway through each later one."""

import errno

from django.core.files.base import ContentFile

from core.storage import FolderStorage
from tests.operation.rig.apps import stop


class _Halting(FolderStorage):
    saved = 0

    def _save(self, name, content):
        self.saved += 1
        whole = content.read()

        def chunks():
            yield whole[: len(whole) // 2]
            if self.saved > 1:
                self.halfway()
            yield whole[len(whole) // 2 :]

        halves = ContentFile(b"")
        halves.chunks = chunks
        return super()._save(name, halves)


class Full(_Halting):
    def halfway(self):
        raise OSError(errno.ENOSPC, "No space left on device")


class Stopping(_Halting):
    def halfway(self):
        stop()
