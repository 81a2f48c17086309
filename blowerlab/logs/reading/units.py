"""Finding the unit in a column's heading. It is kept as the file spells it."""

import re
from functools import lru_cache

from calculations.units import Kind, UnitError, canonical_unit

_OTHER_UNITS = {"ms", "msec", "a", "ma", "mv", "va", "kva", "kvar", "kwh", "db", "mm/s", "-"}
_BRACKETED = re.compile(r"(.*?)\[([^\[\]]*)\](.*)")
_IN_PARENTHESES = re.compile(r"(.*?)\(((?:[^()]|\([^()]*\))*)\)")
_BEFORE_UNIT = re.compile(r"( in | ?/ ?|, ?|[ _])(?=\S)")


def unit_as(text: str, kind: Kind) -> str | None:
    """The canonical symbol, if the text is a unit of that kind."""
    try:
        return canonical_unit(text, kind)
    except UnitError:
        return None


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    return text.casefold() in _OTHER_UNITS or any(unit_as(text, kind) for kind in Kind)


def unwrapped(text: str) -> str:
    """`[kW]` and `(kW)` as `kW`."""
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def split_heading(heading: str) -> tuple[str, str]:
    """Name and unit in `Power [kW]`, `Power (kW)`, `Power / kW`, `Power in kW` or `Power_kW`."""
    if (match := _BRACKETED.fullmatch(heading)) and not match[2].isdigit():
        return f"{match[1].strip()} {match[3].strip()}".strip(), match[2].strip()
    for gap in _BEFORE_UNIT.finditer(heading):
        name, unit = heading[: gap.start()].strip(), heading[gap.end() :]
        # After a mere space, a lone letter is a probe's and "in" is the inlet's.
        doubtful = gap[0] in " _" and (unit.lower() == "in" or (len(unit) == 1 and unit != "%"))
        if name and not doubtful and is_unit(unit):
            return name, unwrapped(unit)
    if (match := _IN_PARENTHESES.fullmatch(heading)) and not match[2].isdigit():
        name, inside = match[1].strip(), match[2].strip()
        if " " in inside and not is_unit(inside):  # a remark, such as a serial number
            name, unit = split_heading(name)
            return f"{name} ({inside})", unit
        return name, inside
    return heading, ""
