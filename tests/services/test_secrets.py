"""Encrypted second factors follow a lab to other machines, each with a secret key of its own."""

import zipfile
from pathlib import Path

from blowerlab.accounts.models import User
from tests.services.lab import Lab
from tests.services.processes import S3
from tests.services.test_upgrade import secrets_of

RELEASE = Path(__file__).parents[1] / "released/1.0.0"


def second_factors():
    return [user.totp_secret for user in User.objects.exclude(totp_secret="")]


def test_from_an_old_backup_to_a_bucket_and_through_a_new_backup(postgresql, tmp_path):
    key, backup = secrets_of(RELEASE)["second_factor"], tmp_path / "lab.zip"
    with S3() as s3:
        shared = {"database_url": postgresql.create_database(), **s3.settings}
        Lab(tmp_path / "one", **shared).run("restore", RELEASE / "backup.zip")
        Lab(tmp_path / "two", **shared).run("backup", backup)
        assert Lab(tmp_path / "two", **shared).call(second_factors) == [key]

    with zipfile.ZipFile(backup) as archive:
        assert not any(key.encode() in archive.read(name) for name in archive.namelist())
    restored = Lab(tmp_path / "three")
    restored.run("restore", backup)
    assert restored.call(second_factors) == [key]
