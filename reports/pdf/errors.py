"""Why a document cannot be rendered. Every message is for the user."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

MOST_GLYPHS_NAMED = 5


class RenderError(Exception):
    """Trying again will not help: the content or the installation must change."""


@dataclass(frozen=True)
class MissingGlyph:
    character: str
    field: str
    excerpt: str = ""

    def __str__(self) -> str:
        code = f"U+{ord(self.character):04X}"
        name = unicodedata.name(self.character, "")
        character = f"{code} ({name.lower()})" if name else code
        return f"{character} in {self.field}" + (f" (“{self.excerpt}”)" if self.excerpt else "")


class MissingGlyphError(RenderError):
    def __init__(self, missing: Sequence[MissingGlyph]) -> None:
        super().__init__(missing)
        self.missing = missing

    def __str__(self) -> str:
        named = "; ".join(map(str, self.missing[:MOST_GLYPHS_NAMED]))
        if (others := len(self.missing) - MOST_GLYPHS_NAMED) > 0:
            named += f"; and {others} more"
        return f"No installed font can print {named}. Change the text, or install a font for it."
