"""The live guidance of one point, ready for its template."""

from collections.abc import Sequence
from typing import Any

from blowerlab.accounts.models import Lab
from blowerlab.bench.documents import acceptance_document, point_entry
from blowerlab.bench.models import Point, ReadingSet
from blowerlab.core import preferences
from blowerlab.equipment.channels import ChannelSpec
from calculations.bl300.guidance import guide
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.errors import InputError

DIALS = ("speed", "outlet_pressure", "meter_differential", "meter_pressure", "mass_flow", "flow")


def guidance_for(
    point: Point,
    sets: Sequence[ReadingSet],
    channels: Sequence[ChannelSpec],
    columns: Sequence[ChannelSpec],
    lab: Lab,
) -> dict[str, Any]:
    document = acceptance_document(point.test, channels, [point_entry(point, sets, lab)])
    shown_in = {column.quantity: column.unit for column in reversed(columns)}
    try:
        guidance = guide(document, 0, display_units=shown_in, units=preferences.current().units)
    except InputError as error:
        return {"problems": [problem.message for problem in error.problems]}
    drive = guidance["drive"] or {}
    return guidance | {
        "waiting_for": [_label(name).lower() for name in guidance["waiting_for"]],
        "windows": _windows(guidance, [name for name in DIALS if name in shown_in]),
        "drive_windows": _windows(drive, ["speed", "power"]),
    }


def _windows(source: dict[str, Any], names: list[str]) -> list[dict[str, Any]]:
    return [{"label": _label(name), **source[name]} for name in names if source.get(name)]


def _label(name: str) -> str:
    return READING_QUANTITIES[name].label
