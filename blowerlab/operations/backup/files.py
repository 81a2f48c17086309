"""Uploads, reports and signing keys, into a backup and out of it."""

from collections.abc import Iterator

from django.core.files import File
from django.core.files.storage import Storage, storages

from blowerlab.operations.backup.archive import Archive, BackupError, sha256
from blowerlab.operations.health import PROBE_PREFIX
from blowerlab.operations.storage import DRAFT_PREFIX

FOLDERS = {"files": "default", "keys": "keys"}  # in the archive: the storage's alias


def dump(archive: Archive) -> list[str]:
    """Copy every stored file, and return their names."""
    copied = []
    for folder, alias in FOLDERS.items():
        for name in _walk(storages[alias]):
            try:
                file = storages[alias].open(name)
            except FileNotFoundError:  # deleted since it was listed
                continue
            with file:
                archive.add(f"{folder}/{name}", file.chunks())
            copied.append(name)
    return copied


def load(archive: Archive) -> None:
    """Store each file under its old name. One that is already there must be identical."""
    absent = []
    for folder, alias in FOLDERS.items():
        storage = storages[alias]
        for name, digest in archive.digests(folder).items():
            if not storage.exists(name):
                absent.append((storage, name, f"{folder}/{name}"))
                continue
            with storage.open(name) as file:
                if sha256(file) != digest:
                    raise BackupError(
                        f"the storage already holds a different {folder}/{name}. Restore into "
                        "an empty folder or bucket. Nothing was changed."
                    )
    for storage, name, member_name in absent:
        with archive.zip.open(member_name) as member:
            if storage.save(name, File(member)) != name:
                raise BackupError(f"{member_name} could not be stored under its own name.")


def _walk(storage: Storage, prefix: str = "") -> Iterator[str]:
    try:
        folders, names = storage.listdir(prefix)
    except FileNotFoundError:
        return
    for name in sorted(names):
        if not name.startswith((DRAFT_PREFIX, PROBE_PREFIX)):
            yield prefix + name
    for folder in sorted(folders):
        yield from _walk(storage, f"{prefix}{folder}/")
