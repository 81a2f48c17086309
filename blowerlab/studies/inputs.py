"""A study's inputs: the fields of its test file, without the header."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from blowerlab.studies.methods import Input, StudyMethod
from calculations.testfile import FORMAT
from calculations.units import Kind, System, format_number, from_si, parse_quantity

Inputs = dict[str, Any]  # as JSON stores them; the test file's models judge their shape


def as_test_file(method: StudyMethod, inputs: Inputs) -> dict[str, object]:
    return {"format": FORMAT, "method": method.id.value, **inputs}


def as_text(method: StudyMethod, inputs: Mapping[str, object]) -> Inputs:
    """Each value spelled as a form gives it ("14.20 psia"); a test file has other spellings too."""
    return _each(method, inputs, lambda entry, raw: str(parse_quantity(raw, entry.kind)))


def in_units(
    method: StudyMethod,
    inputs: Inputs,
    system: System,
    digits: int,
    own: Mapping[Kind, str] | None = None,
) -> Inputs:
    """Converted to `own` units, or those that a form offers first. It rounds: not for readings."""

    def convert(entry: Input, raw: object) -> str:
        given, unit = parse_quantity(raw, entry.kind), (own or {}).get(entry.kind)
        unit = unit or entry.unit(system)
        if isinstance(raw, str) and given.unit == unit:
            return raw
        number = format_number(from_si(given.si, unit, entry.kind), digits)
        return f"{float(number):.12g} {unit}".rstrip()

    return _each(method, inputs, convert)


def _each(
    method: StudyMethod, inputs: Mapping[str, object], change: Callable[[Input, object], str]
) -> Inputs:
    def changed(entries: Iterable[Input], values: Mapping[str, object]) -> dict[str, str]:
        stated = [entry for entry in entries if values.get(entry.name) not in (None, "")]
        return {entry.name: change(entry, values[entry.name]) for entry in stated}

    found: Inputs = {}
    for group in method.groups:
        values = changed(group.inputs, group.values_in(inputs))
        found |= {group.key: values} if group.key else values
    if method.columns:
        rows = inputs.get("points", [])
        assert isinstance(rows, list)
        found["points"] = [changed(method.columns, row) for row in rows]
    return found
