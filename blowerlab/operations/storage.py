"""File storage in a folder, where a file is either whole or absent."""

import os
import tempfile
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage

DRAFT_PREFIX = ".partial-"


class StorageError(OSError):
    """A file could not be stored. The message is fit to show to a user."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The file could not be saved because the lab's file storage is not writable "
            f"({cause}). Nothing was stored. An administrator can run `blowerlab doctor`."
        )


class FolderStorage(FileSystemStorage):
    """Writes under a draft name, flushes to disk, and only then gives the file its own name."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        try:
            return super().get_available_name(name, max_length)
        except OSError as error:
            raise StorageError(error.strerror or str(error)) from error

    def _save(self, name: str, content: File) -> str:
        directory = Path(self.path(name)).parent
        try:
            Path(self.location).mkdir(mode=0o700, parents=True, exist_ok=True)
            directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=directory, prefix=DRAFT_PREFIX) as draft:
                for chunk in content.chunks():
                    draft.write(chunk.encode() if isinstance(chunk, str) else chunk)
                draft.flush()
                os.fsync(draft.fileno())
                name = self._link(draft.name, name)
            _sync_directory(directory)
        except OSError as error:
            raise StorageError(error.strerror or str(error)) from error
        return name

    def _link(self, draft: str, name: str) -> str:
        """Unlike a rename, a link never replaces a file that appeared in the meantime."""
        while True:
            try:
                os.link(draft, self.path(name))
            except FileExistsError:
                name = self.get_available_name(name)
            else:
                return name


def _sync_directory(directory: Path) -> None:
    descriptor = os.open(directory, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
