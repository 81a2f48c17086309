import pytest
from django.core.files.storage import storages


@pytest.fixture
def unwritable_storage(settings, tmp_path):
    """A file stands where the folder should be, which stops root as well."""
    (tmp_path / "blocked").touch()
    blocked = {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path / "blocked"}}
    settings.STORAGES = {**settings.STORAGES, "default": blocked}
    return storages["default"]
