"""Conversion between the accepted units and SI."""

import threading
from functools import cache
from typing import TYPE_CHECKING

from typing_extensions import TypedDict

from calculations.units.catalogue import DEFAULTS, UNITS
from calculations.units.kinds import Kind, System
from calculations.units.numbers import format_number
from calculations.units.spelling import canonical_unit, default_unit, unit_label

if TYPE_CHECKING:
    from pint import UnitRegistry


class Expressed(TypedDict):
    """A quantity in a result: unrounded, with its unit."""

    value: float
    unit: str


# Threads that ask at once would each build a registry, and Pint refuses to mix them.
_PINT_LOCK = threading.Lock()


@cache
def _registry() -> "UnitRegistry[float]":
    import pint  # slow to load, and not needed to print a command's help

    return pint.UnitRegistry()


@cache
def scale(symbol: str, kind: Kind) -> tuple[float, float]:
    """The factor and the offset that take a canonical unit to SI."""
    definition = next(unit.definition for unit in UNITS[kind] if unit.symbol == symbol)
    with _PINT_LOCK:
        zero, one = (_registry().Quantity(number, definition) for number in (0.0, 1.0))
        return (one - zero).to_base_units().magnitude, zero.to_base_units().magnitude


@cache
def _result_scales(system: System) -> dict[Kind, tuple[str, float, float]]:
    symbols = {kind: default_unit(kind, system) for kind in DEFAULTS}
    return {kind: (symbol, *scale(symbol, kind)) for kind, symbol in symbols.items()}


def to_si(value: float, unit: str, kind: Kind) -> float:
    """A gauge pressure stays above the atmosphere, and scfm or Nm³/h at its reference state."""
    factor, offset = scale(canonical_unit(unit, kind), kind)
    return value * factor + offset


def from_si(si: float, unit: str, kind: Kind) -> float:
    """The inverse of `to_si`."""
    factor, offset = scale(canonical_unit(unit, kind), kind)
    return (si - offset) / factor


def express(si: float, kind: Kind, system: System) -> Expressed:
    """An SI value as a result gives it, unrounded."""
    unit, factor, offset = _result_scales(system)[kind]
    return {"value": (si - offset) / factor, "unit": unit}


def format_quantity(si: float, kind: Kind, system: System, digits: int = 5) -> str:
    """An SI value as text for people: `86.453 m³/min`."""
    shown = express(si, kind, system)
    value = round(shown["value"], 9) if kind is Kind.TEMPERATURE else shown["value"]
    return f"{format_number(value, digits)} {unit_label(shown['unit'])}".rstrip()
