"""Files that users bring: checked by content, stored under a random name, served as downloads."""

import hashlib
import io
import re
import uuid
from pathlib import PurePosixPath
from typing import IO

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import models
from django.http import FileResponse

MAX_BYTES = 20 * 1024 * 1024
MAX_PIXELS = 50_000_000
MAX_PAGES = 50


def random_name(instance: models.Model, filename: str) -> str:
    """An `upload_to` that keeps the user's own file name out of the storage."""
    suffix = re.sub(r"[^a-z0-9.]", "", PurePosixPath(filename).suffix.lower())[:8]
    return f"{instance._meta.model_name}/{uuid.uuid4().hex}{suffix}"


def sha256_of(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


def validate_image(file: File) -> None:
    _check_image(_content(file), "Choose a PNG or JPEG image. This file is not one, or is damaged.")


def validate_pdf_or_image(file: File) -> None:
    content = _content(file)
    if b"%PDF-" in content[:1024]:
        _check_pdf(content)
    else:
        _check_image(content, "Choose a PDF, PNG or JPEG. This file is none, or is damaged.")


def download(content: IO[bytes] | File, name: str, *, inline: bool = False) -> FileResponse:
    """Send a file that the caller has checked the user may see. `name` may be any user's text."""
    safe_name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]+', "_", name).strip(". ")[-150:] or "file"
    response = FileResponse(content, as_attachment=not inline, filename=safe_name)
    response["Cache-Control"] = "private, no-store"
    return response


def _content(file: File) -> bytes:
    if file.size > MAX_BYTES:
        raise ValidationError(f"The file is larger than {MAX_BYTES // 2**20} MB.")
    file.open("rb")
    content = file.read()
    file.seek(0)
    return content


def _check_image(content: bytes, refusal: str) -> None:
    from PIL import Image, ImageFile

    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the process
    try:
        image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        too_large = image.width * image.height > MAX_PIXELS
        if not too_large:
            image.load()
    except Exception:  # Pillow's decoders raise many kinds
        raise ValidationError(refusal) from None
    if too_large:
        raise ValidationError(f"The image has more than {MAX_PIXELS // 10**6} megapixels.")


def _check_pdf(content: bytes) -> None:
    from pypdf import PdfReader

    try:
        pages = len(PdfReader(io.BytesIO(content)).pages)
    except Exception:  # as do pypdf's
        raise ValidationError("This PDF is damaged or needs a password.") from None
    if not 1 <= pages <= MAX_PAGES:
        raise ValidationError(f"The PDF has {pages} pages; it may have 1 to {MAX_PAGES}.")
