"""The health check for the fonts that reports are set in."""

from typing import Literal

from reports.pdf.errors import RenderError
from reports.pdf.glyphs import list_fonts

TEXT_FAMILIES = ("Noto Sans", "Noto Sans Mono")
CJK_FAMILY = "Noto Sans CJK SC"


def fonts() -> tuple[Literal["ok", "warning", "failed"], str]:
    try:
        installed = set(list_fonts(":", "%{family[0]}\n").splitlines())
    except RenderError as error:
        return "failed", str(error)
    if missing := [family for family in TEXT_FAMILIES if family not in installed]:
        names = " and ".join(missing)
        return "failed", f"Reports need {names} (Debian: fonts-noto-core, fonts-noto-mono)."
    if CJK_FAMILY not in installed:
        return "warning", "Chinese, Japanese and Korean need Noto Sans CJK (fonts-noto-cjk)."
    return "ok", "Noto Sans, Noto Sans Mono and Noto Sans CJK are installed."
