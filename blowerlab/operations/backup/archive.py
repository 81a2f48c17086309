"""The backup's container: a ZIP file whose manifest gives every member's SHA-256."""

import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

FORMAT = 1
MANIFEST = "manifest.json"

Manifest = dict[str, Any]  # JSON, which any version may have written


class BackupError(Exception):
    """A backup or restore was refused. The message says why."""


@dataclass(frozen=True)
class Archive:
    zip: ZipFile
    manifest: Manifest

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.manifest["sha256"][name] = digest.hexdigest()

    def digests(self, folder: str) -> dict[str, str]:
        """The SHA-256 of each member in a folder, by its name within that folder."""
        return {
            name.removeprefix(f"{folder}/"): digest
            for name, digest in self.manifest["sha256"].items()
            if name.startswith(f"{folder}/")
        }


@contextmanager
def create(path: Path) -> Iterator[Archive]:
    """The archive gets its name only once it is whole, and only its owner can read it."""
    if path.exists():
        raise BackupError(f"{path} already exists; choose another name.")
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED) as zip_file:
                archive = Archive(zip_file, {"format": FORMAT, "sha256": {}})
                yield archive
                zip_file.writestr(MANIFEST, json.dumps(archive.manifest, indent=1))
            file.flush()
            os.fsync(descriptor)
        Path(draft).rename(path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def open_verified(path: Path) -> Iterator[Archive]:
    """Read the whole archive through before anything is done with it."""
    with path.open("rb") as file:
        try:
            zip_file = ZipFile(file)
            archive = Archive(zip_file, json.loads(zip_file.read(MANIFEST)))
            _verify(archive)
        except _DAMAGE as error:
            raise BackupError(
                f"{path} is damaged or is not a Blowerlab backup ({error}). Nothing was changed."
            ) from error
        yield archive


_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, KeyError, RuntimeError, TypeError, ValueError)


def _verify(archive: Archive) -> None:
    if archive.manifest["format"] != FORMAT:
        raise BackupError("this backup was made by a newer Blowerlab; upgrade first.")
    for name, expected in archive.manifest["sha256"].items():
        if name.startswith("/") or ".." in name.split("/"):
            raise ValueError(f"{name} lies outside the lab")
        with archive.zip.open(name) as member:
            if sha256(member) != expected:
                raise ValueError(f"{name} has changed")


def sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(1 << 20):
        digest.update(chunk)
    return digest.hexdigest()
