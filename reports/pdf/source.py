"""WeasyPrint's reading of a page, without the default styles that cost memory and do nothing."""

import re
from functools import cache

from weasyprint import CSS, HTML
from weasyprint.html import UA

NOTE_RULES = re.compile(r"^::(foot)?note-.*$", re.MULTILINE)
MARKER_SELECTOR = re.compile(r"^::marker", re.MULTILINE)


class Source(HTML):
    """WeasyPrint's default stylesheet styles a list marker and five footnote marks for every
    element, each table cell included. In a long report that is a third of the memory.

    No document here has footnotes, and only list items have markers.
    """

    def _ua_stylesheets(self, forms: bool = False) -> list[CSS]:
        return [_default_styles()]


@cache
def _default_styles() -> CSS:
    return CSS(string=MARKER_SELECTOR.sub("li::marker", NOTE_RULES.sub("", UA)))
