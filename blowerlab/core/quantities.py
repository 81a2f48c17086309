"""From the test file's several spellings of a quantity to the one that is stored."""

from collections.abc import Mapping
from typing import Any

from calculations.errors import InputError, Problem
from calculations.units import Kind, UnitError, parse_quantity

# A part of a test file, as a JSON column holds it. Its schema is in `calculations.testfile`.
Fragment = dict[str, Any]


def as_stored(values: Mapping[str, object], kinds: Mapping[str, Kind]) -> Fragment:
    """Each quantity as text such as "14.20 psia". Empty fields are left out; others are kept."""
    stored: Fragment = {}
    problems = []
    for name, raw in values.items():
        if raw in (None, "", []):
            continue
        try:
            stored[name] = _as_text(raw, kinds[name]) if name in kinds else raw
        except UnitError as error:
            problems.append(Problem((name,), str(error)))
    if problems:
        raise InputError(problems)
    return stored


def _as_text(raw: object, kind: Kind) -> str | list[str | None]:
    if isinstance(raw, list):
        return [None if probe is None else str(parse_quantity(probe, kind)) for probe in raw]
    return str(parse_quantity(raw, kind))
