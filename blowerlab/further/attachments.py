"""The files of a further test, which its report carries."""

from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.files import File

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.bench.editing import editing
from blowerlab.core import history, uploads
from blowerlab.core.errors import RefusedError
from blowerlab.further.models import Attachment, FurtherTest
from calculations.errors import reject
from calculations.testfile.further import MOST_ATTACHMENTS

LARGEST_MB = 20  # the report carries every attachment
DATA_FILES = (".csv", ".txt", ".xlsx")  # an analyser's export; it is carried, and never opened


def attach(user: User, further: FurtherTest, upload: File) -> Attachment:
    """The same bytes are kept only once."""
    require_staff(user)
    name = " ".join("".join(filter(str.isprintable, upload.name or "file")).split())[-200:]
    _check(name, upload)
    sha256 = uploads.sha256_of(upload)
    with editing(test := further.test):
        if not test.further_tests.filter(pk=further.pk).exists():
            raise RefusedError(f"“{further}” has been removed.")
        if known := further.attachments.filter(sha256=sha256).first():
            return known
        if further.attachments.count() >= MOST_ATTACHMENTS:
            reject("file", f"A further test has at most {MOST_ATTACHMENTS} attachments.")
        attachment = further.attachments.create(file=upload, name=name, sha256=sha256)
        history.record(user, test, f"Attached {name} to “{further}”")
    return attachment


def detach(user: User, attachment: Attachment) -> None:
    """The file stays in the storage, since an earlier revision of the report may name it."""
    require_staff(user)
    further = attachment.further_test
    with editing(further.test):
        removed, _ = further.attachments.filter(pk=attachment.pk).delete()
        if removed:
            history.record(user, further.test, f"Removed {attachment} from “{further}”")


def _check(name: str, upload: File) -> None:
    if not upload.size:
        reject("file", "This file is empty.")
    if upload.size > LARGEST_MB * 2**20:
        reject("file", f"The file is larger than {LARGEST_MB} MB.")
    if PurePosixPath(name).suffix.lower() not in DATA_FILES:
        try:
            uploads.validate_pdf_or_image(upload)
        except ValidationError as error:
            reject("file", f"{error.message} Data may be attached as {', '.join(DATA_FILES)}.")
