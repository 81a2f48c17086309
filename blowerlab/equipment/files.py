"""A certificate or a drawing. One that is replaced stays stored, for the reports that show it."""

from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404

from blowerlab.core import uploads
from blowerlab.core.history import Change
from calculations.errors import reject

_SHOWN_BY_BROWSERS = (".png", ".jpg")


def accept_file(file: FieldFile, earlier: FieldFile | None) -> list[Change]:
    """Check a new upload by its content. Returns the change for the history, if there is one."""
    field, before = file.field.name, "the earlier file" if earlier else ""
    if not file:
        return [(field, before, "")] if earlier else []
    if earlier and file.name == earlier.name:
        return []
    try:
        uploads.validate_pdf_or_image(file)
    except ValidationError as error:
        reject(field, " ".join(error.messages))
    uploaded_as = str(file.name)
    file.name = field + uploads.suffix_of(file)  # which says how it is served
    return [(field, before, uploaded_as)]


def is_image(file: FieldFile) -> bool:
    return _suffix(file) in _SHOWN_BY_BROWSERS


def serve(file: FieldFile, name: str) -> FileResponse:
    """Send the file as `name` plus its own suffix. The caller must have checked who is asking."""
    if not file:
        raise Http404
    try:
        content = file.storage.open(str(file.name))
    except FileNotFoundError:
        raise Http404 from None
    return uploads.download(content, name + _suffix(file), inline=is_image(file))


def _suffix(file: FieldFile) -> str:
    return PurePosixPath(file.name or "").suffix
