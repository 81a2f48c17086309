from html import escape

from django import template
from django.utils.safestring import SafeString

from blowerlab.bench.grid import Cell

register = template.Library()


@register.filter
def cell_input(cell: Cell) -> SafeString:
    """A blank cell has no state. A long run shows two thousand, and a template is slower."""
    text = escape(cell.get("text", ""))
    return SafeString(
        f'<input type="text" autocomplete="off" aria-label="{escape(cell["label"])}" '
        f'value="{text}" data-key="{cell["key"]}" data-unit="{escape(cell["unit"])}" '
        f'data-stored="{escape(cell.get("stored", ""))}" data-text="{text}" '
        f'data-message="{escape(cell.get("message", ""))}"'
        f"{' data-ambient' if cell['ambient'] else ''}"
        f"{' data-carried' if cell.get('carried') else ''}>"
    )
