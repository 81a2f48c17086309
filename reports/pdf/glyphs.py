"""Finding text that no installed font can print, before it becomes a box on the page."""

import json
import re
import subprocess
import unicodedata
from collections.abc import Iterator
from functools import cache

from reports.pdf.errors import MissingGlyph, MissingGlyphError, RenderError

BEYOND_ASCII = re.compile(r"[^ -~\t\r\n]")
ESCAPED_CONTROL = re.compile(r"\\[ubf]")
VARIATION_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# Control codes, halves of characters and private characters: a font that has a glyph for one
# would not print what the writer saw.
NEVER_PRINTED = {"Cc", "Cs", "Co"}
SPACING = {"Zs", "Zl", "Zp"}
JOINERS_AND_MARKS = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
EXCERPT_REACH = 20


def check_glyphs(content: object, field: str = "") -> None:
    """Raise `MissingGlyphError` for any unprintable text in nested dictionaries and lists."""
    # One pass over all the text is much quicker than the walk that names the fields.
    text = json.dumps(content, ensure_ascii=False, default=str)
    if not ESCAPED_CONTROL.search(text) and all(map(_printable, set(BEYOND_ASCII.findall(text)))):
        return
    if missing := list(_missing(content, field)):
        raise MissingGlyphError(missing)


def list_fonts(pattern: str, output: str) -> str:
    """Ask fontconfig, which is also where WeasyPrint finds its fonts."""
    command = ["fc-list", "--format", output, pattern]
    try:
        listed = subprocess.run(command, capture_output=True, check=True, timeout=60)
    except (OSError, subprocess.SubprocessError) as error:
        raise RenderError("The fonts cannot be listed. Install fontconfig.") from error
    return listed.stdout.decode(errors="replace")


def _missing(content: object, field: str) -> Iterator[MissingGlyph]:
    if isinstance(content, str):
        for character in dict.fromkeys(BEYOND_ASCII.findall(content)):
            if not _printable(character):
                yield MissingGlyph(character, field, _excerpt(content, character))
    elif isinstance(content, dict):
        for key, value in content.items():
            yield from _missing(key, field)
            yield from _missing(value, f"{field}.{key}" if field else str(key))
    elif isinstance(content, list | tuple):
        for index, value in enumerate(content):
            yield from _missing(value, f"{field}[{index}]")


@cache
def _printable(character: str) -> bool:
    category = unicodedata.category(character)
    if category in NEVER_PRINTED:
        return False
    invisible = JOINERS_AND_MARKS.match(character) or VARIATION_SELECTORS.match(character)
    if invisible or category in SPACING:
        return True
    code = ord(character)
    return any(code in span for span in _covered())


@cache
def _covered() -> list[range]:
    # Colour fonts are left out: their glyphs are pictures, not text.
    spans = set(list_fonts(":outline=true:color=false", "%{charset} ").split())
    bounds = (span.partition("-") for span in spans)
    return [range(int(first, 16), int(last or first, 16) + 1) for first, _, last in bounds]


def _excerpt(text: str, character: str) -> str:
    at = text.index(character)
    near = text[max(at - EXCERPT_REACH, 0) : at + EXCERPT_REACH]
    return "".join(each if each.isprintable() else "\ufffd" for each in near)
