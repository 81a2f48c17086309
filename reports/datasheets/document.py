"""A data sheet's PDF. It arranges frozen results, and computes none."""

from collections.abc import Sequence
from typing import cast
from zoneinfo import ZoneInfo

from django.template.loader import render_to_string
from django.utils.text import Truncator

from blowerlab.accounts.models import Lab
from blowerlab.core.preferences import Preferences, activated
from calculations.bl300.acceptance import table_4
from calculations.checks import band_text
from calculations.units import Kind, System
from reports import snapshots
from reports.datasheets import display
from reports.datasheets.performance import Curve, Performance, Point, by_conditions, performances
from reports.models import DataSheet, Report
from reports.pdf.engine import write_pdf
from reports.pdf.files import Files
from reports.pdf.glyphs import check_glyphs

LONGEST_FOOTER = 55
COLUMNS = (
    # A point's attribute, its heading, its kind and its digits.
    ("flow", "Inlet volume flow", Kind.FLOW, 5),
    ("outlet_pressure", "Outlet pressure reached", Kind.PRESSURE, 5),
    ("speed", "Speed", Kind.SPEED, 4),
    ("power", "Package input power", Kind.POWER, 4),
    ("efficiency", "Isentropic efficiency", Kind.PERCENT, 3),
    ("specific_energy", "Specific energy", Kind.SPECIFIC_ENERGY, display.ENERGY_DIGITS),
)


def render_data_sheet(sheet: DataSheet) -> bytes:
    """The PDF, or `RenderError`."""
    lab = snapshots.lab_details(Lab.objects.get())
    check_glyphs({"lab": lab.model_dump(), "maker": sheet.maker, "model": sheet.model})
    files = Files(snapshots.read_file)
    status = ": not for publication" if sheet.obstacles else ""
    made_on = sheet.created_at.astimezone(ZoneInfo(lab.time_zone)).date().isoformat()
    with activated(Preferences(cast(System, sheet.units))):
        context = {
            **_content(performances(list(sheet.reports.order_by("sequence")))),
            "sheet": sheet,
            "made_on": made_on,
            "lab": lab,
            "logo": files.logo(lab.logo),
            "paper": sheet.paper,
            "title": "Data sheet",
            "reference": f"{Truncator(str(sheet)).chars(LONGEST_FOOTER)}, {made_on}{status}",
        }
        html = render_to_string("pdf/datasheet.html", context)
    return write_pdf(html, uploads=files.uploads)


def _content(sources: Sequence[Performance]) -> dict[str, object]:
    curves = [curve for source in sources for curve in source.curves()]
    curves.sort(key=lambda curve: curve.conditions.outlet_pressure)
    groups = by_conditions(curves, lambda curve: curve.conditions)
    labelled = [
        (_label(curve, number if len(groups) > 1 else None) if len(curves) > 1 else "", curve)
        for number, group in enumerate(groups, 1)
        for curve in group
    ]
    return {
        "sources": sources,
        "kind": sources[0].kind,
        "groups": [_group(group) for group in groups],
        "columns": [(heading, display.unit(kind)) for _, heading, kind, _ in COLUMNS],
        "energy_unit": display.unit(Kind.SPECIFIC_ENERGY),
        "chart": display.chart(labelled, 720, 225) if sources[0].variable_flow else None,
        "tolerances": _tolerances([point for curve in curves for point in curve.points]),
        "unassessed": _unassessed(sources),
        "allows_for_equipment": any(source.allows_for_equipment for source in sources),
    }


def _unassessed(sources: Sequence[Performance]) -> list[tuple[tuple[str, ...], list[Report]]]:
    reports: dict[tuple[str, ...], list[Report]] = {}
    for source in sources:
        if source.unassessed:
            reports.setdefault(tuple(source.unassessed), []).append(source.report)
    return list(reports.items())


def _label(curve: Curve, group: int | None) -> str:
    return f"Conditions {group}, {curve.source.report}" if group else str(curve.source.report)


def _group(curves: Sequence[Curve]) -> dict[str, object]:
    """All that was tested at one set of conditions. Packages are listed, never averaged."""
    rows = [(point, curve.source.report) for curve in curves for point in curve.points]
    rows.sort(key=lambda row: row[0].flow)
    points = [point for point, _ in rows]
    energies = (point.specific_energy for point in points)
    return {
        "specific_energy": display.span(energies, Kind.SPECIFIC_ENERGY, display.ENERGY_DIGITS),
        "flow": f"{display.span((p.flow for p in points), Kind.FLOW)} {display.unit(Kind.FLOW)}",
        "inlet_air": display.inlet_air(curves[0].conditions),
        "outlet": display.outlet(curves[0].conditions),
        "rows": [
            {"report": report, "point": point, "cells": _cells(point)} for point, report in rows
        ],
    }


def _cells(point: Point) -> list[str]:
    return [display.span([getattr(point, name)], kind, digits) for name, _, kind, digits in COLUMNS]


def _tolerances(points: Sequence[Point]) -> list[tuple[str, tuple[str, ...]]]:
    """The rows of Table 4 that the stated flows fall in. A contract's own are no public matter."""
    flows: dict[tuple[str, ...], list[float]] = {}
    for flow in sorted(point.flow for point in points):
        bands = table_4(flow)
        sides = (bands[name] for name in ("flow", "specific_energy", "outlet_pressure"))
        limits = tuple(band_text(band.lower, band.upper, "%") for band in sides)
        flows.setdefault(limits, []).append(flow)
    unit = display.unit(Kind.FLOW)
    return [(f"{display.span(each, Kind.FLOW)} {unit}", limits) for limits, each in flows.items()]
