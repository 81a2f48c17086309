"""The live guidance of one point, ready for its template."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Final, TypedDict
from uuid import UUID

from blowerlab.accounts.models import Lab
from blowerlab.bench.batches import PointSets, StoredBatch
from blowerlab.bench.day import todays_air
from blowerlab.bench.documents import Document, acceptance_document, quantities_by_instrument
from blowerlab.bench.models import Point, ReadingSet, Run, Test
from blowerlab.bench.standing import point_so_far
from blowerlab.core import preferences
from blowerlab.equipment.channels import ChannelSpec, in_reading_order
from blowerlab.equipment.models import Instrument
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.bl300.windows import Window
from calculations.errors import InputError
from calculations.guidance.advice import advise
from calculations.guidance.progress import setup_of
from calculations.guidance.shapes import Guidance, RunName

DIALS: Final = (
    "speed",
    "outlet_pressure",
    "meter_differential",
    "meter_pressure",
    "mass_flow",
    "flow",
)
DRIVE_DIALS: Final = ("speed", "power")


class LabelledWindow(Window):
    quantity: str
    label: str


class Shown(Guidance):
    windows: list[LabelledWindow]  # of the dials that the grid has
    drive_windows: list[LabelledWindow]
    flow_window: LabelledWindow | None  # the first of them that shows the flow


class Faults(TypedDict):
    problems: list[str]


def guidance_for(
    point: Point,
    sets: PointSets | Sequence[ReadingSet],
    channels: Sequence[ChannelSpec],
    columns: Sequence[ChannelSpec],
    lab: Lab,
    now: Document | None = None,
    run: RunName | None = None,
) -> Shown | Faults:
    """`now` is what the dials show in `run`: a set that is not stored, and may be partial."""
    if not isinstance(sets, PointSets):
        runs = ([one for one in sets if one.run == name] for name in (Run.MAIN, Run.DRIVE))
        sets = PointSets(*([StoredBatch(its_sets, lab.zone)] for its_sets in runs))
    instruments = [
        _entry(instrument.pk, instrument.version, tuple(quantities))
        for instrument, quantities in quantities_by_instrument(channels).items()
    ]
    shown_in = {column.quantity: column.unit for column in reversed(columns)}
    try:
        setup = setup_of(acceptance_document(point.test, instruments, []))
        so_far = point_so_far(point, 0, sets, setup, lab)
    except InputError as error:
        return {"problems": [problem.message for problem in error.problems]}
    guidance = advise(
        so_far, shown_in, preferences.current().units, todays_air(point.test), now, run
    )
    drive = guidance["drive"]
    windows: dict[str, Window | None] = {name: guidance[name] for name in DIALS if name in shown_in}
    flows = _labelled({name: windows.get(name) for name in DIALS[2:]} | {"flow": guidance["flow"]})
    return {
        **guidance,
        "waiting_for": [_label(name).lower() for name in guidance["waiting_for"]],
        "windows": _labelled(windows),
        "flow_window": flows[0] if flows else None,
        "drive_windows": _labelled({name: drive[name] for name in DRIVE_DIALS} if drive else {}),
    }


def current_channels(test: Test) -> list[ChannelSpec]:
    """What `channels_of` gives, without fetching each instrument anew after every saved cell."""
    rows = test.channels.values_list(
        "quantity", "probe", "unit", "instrument", "instrument__version"
    )
    return in_reading_order(
        ChannelSpec(quantity, probe, unit, _instrument(pk, version) if pk else None)
        for quantity, probe, unit, pk, version in rows
    )


@lru_cache(maxsize=1024)
def _instrument(pk: UUID, version: int) -> Instrument:
    """Any change to an instrument or to one of its calibrations raises its version."""
    return Instrument.objects.get(pk=pk)


@lru_cache(maxsize=1024)
def _entry(pk: UUID, version: int, quantities: tuple[str, ...]) -> Document:
    return _instrument(pk, version).as_test_file(list(quantities))


def _labelled(windows: Mapping[str, Window | None]) -> list[LabelledWindow]:
    return [
        {**window, "quantity": name, "label": _label(name)}
        for name, window in windows.items()
        if window
    ]


def _label(name: str) -> str:
    return READING_QUANTITIES[name].label
