"""The default document store."""

import os
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage


class FolderStorage(FileSystemStorage):
    """A file gets its name only once it is whole and on the disk, so that a row which names it
    is right even after a power cut."""

    def _save(self, name: str, content: Any) -> str:
        partial = f"{name}.part"
        try:
            partial = super()._save(partial, content)  # type: ignore[misc]
            path = Path(self.path(partial))
            with path.open("rb+") as file:
                os.fsync(file.fileno())
            path.replace(self.path(name))
        except OSError:
            if self.exists(partial):
                self.delete(partial)
            raise
        return name
