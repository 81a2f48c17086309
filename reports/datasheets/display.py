"""Figures and the chart, as the sheet and the comparison both show them, in the active units."""

from collections.abc import Iterable, Sequence

from blowerlab.core import preferences
from blowerlab.core.charts import Chart, Series
from blowerlab.core.templatetags.ui import number, quantity
from calculations.duty import Conditions
from calculations.units import Kind, default_unit, express, from_si, unit_label
from reports.datasheets.performance import Curve

ENERGY_DIGITS = 4
RISE_UNITS = {"si": "kPa", "us": "psi"}


def value(si: float, kind: Kind) -> float:
    return round(express(si, kind, preferences.current().units)["value"], 9)


def unit(kind: Kind) -> str:
    return unit_label(default_unit(kind, preferences.current().units))


def shown(si: float, kind: Kind, digits: int = 5) -> str:
    symbol = default_unit(kind, preferences.current().units)
    return quantity({"value": value(si, kind), "unit": symbol}, digits)


def span(values: Iterable[float], kind: Kind, digits: int = 5) -> str:
    """From the least to the greatest, without the unit. One number if they read the same."""
    ordered = sorted(values)
    ends = (number(value(end, kind), digits) for end in (ordered[0], ordered[-1]))
    return " to ".join(dict.fromkeys(ends))


def inlet_air(conditions: Conditions) -> str:
    pressure = shown(conditions.inlet_pressure, Kind.PRESSURE)
    temperature = shown(conditions.inlet_temperature, Kind.TEMPERATURE, 3)
    humidity = shown(conditions.relative_humidity, Kind.PERCENT, 3)
    return f"{pressure}, {temperature}, {humidity} humidity"


def outlet(conditions: Conditions) -> str:
    pressure = shown(conditions.outlet_pressure, Kind.PRESSURE)
    symbol = RISE_UNITS[preferences.current().units]
    converted = from_si(conditions.pressure_rise, symbol, Kind.PRESSURE_DIFFERENCE)
    rise = quantity({"value": converted, "unit": symbol}, 4)
    return f"{pressure}, a rise of {rise}"


def chart(curves: Sequence[tuple[str, Curve]], width: int, height: int) -> Chart:
    """Specific energy against flow, for curves with their labels."""
    series = [
        Series(
            label,
            [
                (value(point.flow, Kind.FLOW), value(point.specific_energy, Kind.SPECIFIC_ENERGY))
                for point in curve.points
            ],
            line=len(curve.points) > 1,
        )
        for label, curve in curves
    ]
    return Chart(
        title="Specific energy against flow",
        x_label=f"Inlet volume flow, {unit(Kind.FLOW)}",
        y_label=f"Specific energy, {unit(Kind.SPECIFIC_ENERGY)}",
        series=series,
        width=width,
        height=height,
    )
