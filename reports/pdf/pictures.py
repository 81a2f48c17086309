"""Turning an uploaded PDF or image into pictures that a PDF/A file may hold.

A certificate's own pages cannot be merged in: their fonts, colour spaces or scripts would break
PDF/A, and they would lack the report's number and page count.
"""

import threading
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from io import BytesIO
from itertools import islice

import pypdfium2
from PIL import Image, ImageOps, ImageSequence

from reports.pdf.errors import RenderError

LONGEST_SIDE = 1800  # pixels: about 190 dpi on the page
JPEG_QUALITY = 80
MOST_PAGES = 50
IMAGE_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF")

_pdfium_lock = threading.Lock()  # PDFium is not thread-safe


@dataclass(frozen=True)
class Picture:
    data: bytes
    extension: str


def page_pictures(data: bytes, name: str, *, longest_side: int = LONGEST_SIDE) -> list[Picture]:
    """Each page of a PDF or an image file. `name` is for the message of a `RenderError`."""
    read = _pdf_pages if b"%PDF-" in data[:1024] else _image_pages
    with _reading(name), closing(read(data, longest_side)) as pages:
        pictures = [_encode(page, "jpeg") for page in islice(pages, MOST_PAGES + 1)]
    if len(pictures) > MOST_PAGES:
        raise RenderError(f"“{name}” has more than {MOST_PAGES} pages. Upload only those needed.")
    return pictures


def logo_picture(data: bytes, name: str) -> Picture:
    """Lossless, because JPEG would blur a logo's edges."""
    with _reading(name):
        return _encode(next(_image_pages(data, LONGEST_SIDE // 2)), "png")


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (pypdfium2.PdfiumError, Image.DecompressionBombError, OSError, ValueError) as error:
        locked = "password" in str(error).lower()
        cause = "needs a password" if locked else "is damaged, or is neither a PDF nor an image"
        raise RenderError(f"“{name}” cannot be printed: it {cause}.") from error


def _pdf_pages(data: bytes, longest_side: int) -> Generator[Image.Image, None, None]:
    with _pdfium_lock, closing(pypdfium2.PdfDocument(data)) as document:
        document.init_forms()  # or what was typed into a certificate's form would be missing
        for page in document:
            yield page.render(scale=longest_side / max(page.get_size())).to_pil()


def _image_pages(data: bytes, longest_side: int) -> Generator[Image.Image, None, None]:
    with Image.open(BytesIO(data), formats=IMAGE_FORMATS) as image:
        # Only a TIFF's frames are pages; the others' are previews or animation.
        for frame in ImageSequence.Iterator(image) if image.format == "TIFF" else [image]:
            page = _on_white(ImageOps.exif_transpose(frame))
            page.thumbnail((longest_side, longest_side))
            yield page


def _on_white(image: Image.Image) -> Image.Image:
    """As RGB, which is the only colour space that the file's output intent covers."""
    if image.mode.startswith("I;16"):  # Pillow would clip a 16-bit scan to white
        image = image.convert("I").point(lambda level: level / 257)
    if not image.has_transparency_data:
        return image.convert("RGB")
    paper = Image.new("RGBA", image.size, "white")
    return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")


def _encode(image: Image.Image, extension: str) -> Picture:
    encoded = BytesIO()
    image.save(encoded, extension, quality=JPEG_QUALITY)
    return Picture(encoded.getvalue(), extension)
