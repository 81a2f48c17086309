"""Packages side by side: one column for each curve, numbered as in the chart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.utils.text import Truncator

from blowerlab.core.preferences import localized
from blowerlab.core.templatetags.ui import NOTHING, number
from calculations import duty
from calculations.units import Kind
from reports.datasheets import display
from reports.datasheets.performance import Curve, Performance
from reports.datasheets.publication import by_report, reservations
from reports.pdf.bl300.points import points_in_words

LONGEST_LEGEND = 40


@dataclass(frozen=True)
class Column:
    curve: Curve
    name: str
    points: str  # which of its report's points it has, if the report fills several columns


def columns_of(sources: Sequence[Performance]) -> list[Column]:
    columns: list[Column] = []
    for source in sources:
        curves = source.curves()
        for curve in curves:
            numbers = sorted(point.number for point in curve.points)
            points = points_in_words(numbers) if len(curves) > 1 else ""
            columns.append(Column(curve, f"{len(columns) + 1}. {source.report.model}", points))
    return columns


def side_by_side(sources: Sequence[Performance], columns: Sequence[Column]) -> dict[str, object]:
    curves = [column.curve for column in columns]
    differing = _differing(curves)
    air_differs = bool(differing - {"outlet_pressure"})

    def row(label: str, cell: Callable[[Curve], str], differs: bool = False) -> dict[str, object]:
        return {"label": label, "cells": [cell(curve) for curve in curves], "differs": differs}

    def figures(label: str, name: str, kind: Kind, digits: int) -> dict[str, object]:
        return row(
            f"{label}, {display.unit(kind)}",
            lambda curve: display.span((getattr(p, name) for p in curve.points), kind, digits),
        )

    legend = [(Truncator(each.name).chars(LONGEST_LEGEND), each.curve) for each in columns]
    return {
        "rows": [
            row("Maker", lambda curve: curve.source.maker),
            row("Type", lambda curve: curve.source.kind),
            row("Inlet air", lambda curve: display.inlet_air(curve.conditions), air_differs),
            row(
                "Outlet pressure",
                lambda curve: display.outlet(curve.conditions),
                "outlet_pressure" in differing,
            ),
            figures("Flow", "flow", Kind.FLOW, 5),
            figures("Power", "power", Kind.POWER, 4),
            figures("Isentropic efficiency", "efficiency", Kind.PERCENT, 3),
            figures("Specific energy", "specific_energy", Kind.SPECIFIC_ENERGY, 4),
        ],
        "differing": sorted(name.replace("_", " ") for name in differing),
        "reservations": by_report(sources, reservations),
        "chart": display.chart(legend, 560, 380),
    }


def yearly(
    columns: Sequence[Column],
    profile: Sequence[duty.Demand],
    price: float | None,
    surplus: duty.Surplus,
) -> dict[str, object]:
    curves = [column.curve for column in columns]
    totals = [duty.consumption(_package(curve, surplus), profile, price) for curve in curves]
    energies = [total.energy for total in totals if total.energy is not None]
    # No winner is named among packages that do different work.
    least = min(energies) if len(energies) > 1 and not _differing(curves) else None
    return {
        "rows": [
            {
                "flow": display.shown(demand.flow, Kind.FLOW),
                "hours": localized(f"{demand.duration / duty.HOUR:g}"),
                "cells": [
                    _power(curve, demand, total.powers[index])
                    for curve, total in zip(curves, totals, strict=True)
                ],
            }
            for index, demand in enumerate(profile)
        ],
        "totals": [_total(total, least) for total in totals],
        "energy_unit": display.unit(Kind.SPECIFIC_ENERGY),
        "priced": price is not None,
        "incomplete": len(energies) < len(totals),
        "variable": any(curve.source.variable_flow for curve in curves),
        "surplus": surplus if not all(curve.source.variable_flow for curve in curves) else None,
    }


def _differing(curves: Sequence[Curve]) -> set[str]:
    conditions = [curve.conditions for curve in curves]
    return {name for one in conditions for other in conditions for name in one.differences(other)}


def _package(curve: Curve, surplus: duty.Surplus) -> duty.FixedFlow | duty.VariableFlow:
    points = [duty.OperatingPoint(point.flow, point.power) for point in curve.points]
    if curve.source.variable_flow:
        return duty.VariableFlow(points)
    return duty.FixedFlow(points[0], surplus)


def _power(curve: Curve, demand: duty.Demand, power: float | None) -> dict[str, str]:
    if power is not None:
        return {"power": display.shown(power, Kind.POWER, 4)}
    least, greatest = curve.points[0].flow, curve.points[-1].flow
    side, limit = ("up", greatest) if demand.flow > greatest else ("down", least)
    return {"limit": f"Tested {side} to {display.shown(limit, Kind.FLOW)}"}


def _total(total: duty.Consumption, least: float | None) -> dict[str, object]:
    if total.energy is None or total.specific_energy is None:
        return dict.fromkeys(["energy", "specific_energy", "cost"], NOTHING)
    return {
        "energy": _grouped(total.energy / duty.KILOWATT_HOUR),
        "specific_energy": number(
            display.value(total.specific_energy, Kind.SPECIFIC_ENERGY), display.ENERGY_DIGITS
        ),
        "cost": None if total.cost is None else _grouped(total.cost),
        "is_least": total.energy == least,
    }


def _grouped(amount: float) -> str:
    """Thousands are parted by a space, which no number format reads as a decimal mark."""
    text = f"{amount:,.0f}" if amount >= 100 else f"{amount:.2f}"
    return localized(text.replace(",", "\N{NARROW NO-BREAK SPACE}"))
