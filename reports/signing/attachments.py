"""The files that a report carries inside its signed bytes."""

from io import BytesIO

from pypdf import PdfReader

TEST_FILE = "test-file.json"
RESULT = "result.json"


class AttachmentError(ValueError):
    """The PDF does not hold the file. The message is for the user."""


def read_attachment(pdf: bytes, name: str) -> bytes:
    try:
        found = PdfReader(BytesIO(pdf)).attachments.get(name)
    except Exception as error:  # pypdf lets many kinds out of a damaged file
        raise AttachmentError("The PDF is damaged and cannot be read.") from error
    if not found:
        raise AttachmentError(f"The PDF has no attachment named {name}.")
    return found[0]
