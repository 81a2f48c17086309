import errno
import json
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.base import ContentFile

from blowerlab.operations.middleware import StorageErrorMiddleware
from blowerlab.operations.storage import FolderStorage, StorageError


class FillsTheDisk(ContentFile):
    def chunks(self, chunk_size=None):
        yield b"the first half"
        raise OSError(errno.ENOSPC, "No space left on device")


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_only_the_owner_can_read_a_stored_file(tmp_path):
    FolderStorage(tmp_path / "keys").save("2026/lab.pem", ContentFile(b"secret"))
    [stored] = files_in(tmp_path)
    assert stored == tmp_path / "keys/2026/lab.pem"
    assert stored.read_bytes() == b"secret"
    assert stat.S_IMODE(stored.stat().st_mode) == 0o600
    assert stat.S_IMODE((tmp_path / "keys").stat().st_mode) == 0o700


def test_a_file_has_no_name_until_it_is_whole(tmp_path):
    class Watched(ContentFile):
        def chunks(self, chunk_size=None):
            yield b"first"
            assert not (tmp_path / "report.pdf").exists()
            yield b" second"

    FolderStorage(tmp_path).save("report.pdf", Watched(b""))
    assert (tmp_path / "report.pdf").read_bytes() == b"first second"


def test_a_full_disk_gives_a_clear_error_and_leaves_nothing(tmp_path):
    with pytest.raises(StorageError, match=r"not writable \(No space left on device\)"):
        FolderStorage(tmp_path).save("report.pdf", FillsTheDisk(b""))
    assert files_in(tmp_path) == []


def test_a_folder_that_cannot_be_made_gives_a_clear_error(unwritable_storage):
    with pytest.raises(StorageError, match="not writable"):
        unwritable_storage.save("reports/report.pdf", ContentFile(b"PDF"))


def test_writers_of_one_name_do_not_replace_each_other(tmp_path):
    storage = FolderStorage(tmp_path)
    contents = [str(number).encode() * 1000 for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        names = list(pool.map(lambda data: storage.save("log.csv", ContentFile(data)), contents))
    assert [(tmp_path / name).read_bytes() for name in names] == contents


def test_the_api_reports_a_storage_failure_as_a_problem(rf):
    middleware = StorageErrorMiddleware(None)
    response = middleware.process_exception(rf.post("/api/v1/"), StorageError("disk full"))
    assert (response.status_code, response["Content-Type"]) == (507, "application/problem+json")
    assert "disk full" in json.loads(response.content)["detail"]
