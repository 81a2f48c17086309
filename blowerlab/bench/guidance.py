"""The live guidance of one point, ready for its template."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from uuid import UUID

from blowerlab.accounts.models import Lab
from blowerlab.bench.documents import acceptance_document, point_entry, quantities_by_instrument
from blowerlab.bench.models import Point, ReadingSet
from blowerlab.core import preferences
from blowerlab.equipment.channels import ChannelSpec
from blowerlab.equipment.models import Calibration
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
    instruments = [
        instrument.as_test_file(quantities, _calibrations(instrument.pk, instrument.version))
        for instrument, quantities in quantities_by_instrument(channels).items()
    ]
    document = acceptance_document(point.test, instruments, [point_entry(point, sets, lab)])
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


@lru_cache(maxsize=1024)
def _calibrations(instrument_id: UUID, version: int) -> tuple[Calibration, ...]:
    """Spares a query after every saved cell. Any change to a calibration raises the version."""
    return tuple(Calibration.objects.filter(instrument=instrument_id))


def _windows(source: dict[str, Any], names: list[str]) -> list[dict[str, Any]]:
    return [{"label": _label(name), **source[name]} for name in names if source.get(name)]


def _label(name: str) -> str:
    return READING_QUANTITIES[name].label
