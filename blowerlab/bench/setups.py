"""Changing the plate or an instrument, from now on or for points that have their readings.

A test has one meter and one set of instruments. When these change, each measured point takes the
old ones as its own, and so keeps its result.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import Lab, User
from blowerlab.bench.documents import Document, point_entry, quantities_by_instrument, still_counted
from blowerlab.bench.editing import editing
from blowerlab.bench.models import KeptInstrument, Point, ReadingSet, Test
from blowerlab.core import history
from blowerlab.core.errors import problems_under
from blowerlab.equipment.channels import ChannelSpec, channels_of, save_channels
from blowerlab.equipment.models import Instrument
from calculations.errors import InputError, reject
from calculations.testfile.bl300 import GuaranteePoint
from calculations.testfile.equipment import check_meter
from calculations.testfile.fields import problems_in

FLOWS = ["mass_flow", "flow", "meter_pressure", "meter_differential"]


class Fitted(NamedTuple):
    """An instrument with what it measures: one of the register, or an imported file's entry."""

    tag: str
    measures: frozenset[str]
    source: Instrument | Document


def finished_points(test: Test) -> list[Point]:
    """Those with a counted set that holds a flow. A row with the day's air alone is not one."""
    sets = ReadingSet.objects.filter(point=OuterRef("pk"), struck_at=None)
    return list(test.points.filter(Exists(sets.filter(values__has_any_keys=FLOWS))))


@contextmanager
def changing_setup(test: Test, *, correcting: bool = False) -> Iterator[None]:
    """Around a change to a locked test's meter or channels. `correcting` lets it reach the past.

    What a point lacked cannot be kept, so a first meter or instrument always holds for all points.
    """
    inputs, before = test.inputs, shared_instruments(test)
    yield
    if correcting:
        return
    if test.inputs.get("instruments") == inputs.get("instruments"):
        # One of the register that takes an imported one's channel is that same instrument.
        before = [one for one in before if isinstance(one.source, Instrument)]
    after = shared_instruments(test)
    for point in finished_points(test):
        own = own_instruments(point)
        taken = {name for one in own for name in one.measures}
        used = own + [one._replace(measures=one.measures - taken) for one in before]
        meter = point.meter or inputs.get("meter")
        _store(point, None if meter == test.inputs.get("meter") else meter, _unlike(used, after))


def set_channels(
    user: User, test: Test, channels: Sequence[ChannelSpec], *, correcting: bool = False
) -> None:
    """Another instrument applies from now on, unless this is `correcting` the finished points."""
    with editing(test), changing_setup(test, correcting=correcting):
        save_channels(user, test, channels)


def set_own_setup(
    user: User,
    point: Point,
    *,
    meter: Document | None,
    instruments: Mapping[str, Sequence[str]],
    version: int | None = None,
) -> None:
    """Give one point its own meter, and its own instruments: by tag, what each measures.

    It holds for all of the point's sets. With None and no instruments, the point has the test's.
    """
    require_staff(user)
    with editing(point.test, version):
        point.refresh_from_db(fields=["meter", "instruments", "keeps_instruments"])
        before = in_words(point)
        known = {one.tag: one for one in Instrument.objects.filter(tag__in=instruments)}
        sources = {**known, **{one["id"]: one for one in point.instruments}}
        for tag in instruments.keys() - sources.keys():
            reject("instruments", f"No instrument has the tag “{tag}”.")
        fitted = [Fitted(tag, frozenset(names), sources[tag]) for tag, names in instruments.items()]
        if meter is not None and (faults := check_meter(meter)):
            raise InputError(problems_under(InputError(faults), "meter"))
        _store(point, None if meter == point.test.inputs.get("meter") else meter, fitted)
        if problems := problems_in(GuaranteePoint, point_entry(point, (), Lab.objects.get())):
            raise InputError(problems)
        if changes := history.differences(before, in_words(point)):
            history.record(user, point.test, f"Changed the set-up of “{point}”", changes)


def shared_instruments(test: Test) -> list[Fitted]:
    assigned = quantities_by_instrument(channels_of(test))
    covered = {name for names in assigned.values() for name in names}
    imported = still_counted(test.inputs.get("instruments", []), covered)
    return [Fitted(one.tag, frozenset(names), one) for one, names in assigned.items()] + [
        _of_entry(entry) for entry in imported
    ]


def own_instruments(point: Point) -> list[Fitted]:
    kept = point.kept.select_related("instrument") if point.keeps_instruments else ()
    return [Fitted(one.instrument.tag, frozenset(one.measures), one.instrument) for one in kept] + [
        _of_entry(entry) for entry in point.instruments
    ]


def tags_on(quantity: str, fitted: Sequence[Fitted]) -> list[str]:
    return sorted({one.tag for one in fitted if quantity in one.measures})


def in_words(point: Point) -> dict[str, object]:
    """What the point is measured with, for `history.differences`."""
    own, shared = own_instruments(point), shared_instruments(point.test)
    quantities = sorted({name for one in (*own, *shared) for name in one.measures})
    tags = {name: ", ".join(tags_on(name, own) or tags_on(name, shared)) for name in quantities}
    return {"meter": point.inputs.get("meter"), "instrument": tags}


def _of_entry(entry: Document) -> Fitted:
    return Fitted(entry["id"], frozenset(entry.get("measures", ())), entry)


def _unlike(used: Sequence[Fitted], shared: Sequence[Fitted]) -> list[Fitted]:
    """Those of a point's instruments that the test's no longer stand for.

    Each is kept with all that it measured, as an analyser's range in kW does not suit the voltage
    alone. A point's instruments replace all others on their quantities, so those are kept too.
    """
    sources = [(one.source, name) for one in shared for name in one.measures]
    lost = {name for one in used for name in one.measures if (one.source, name) not in sources}
    lost |= {
        name
        for one in used
        for name in one.measures
        if tags_on(name, used) != tags_on(name, shared)
    }
    while grown := {name for one in used if one.measures & lost for name in one.measures} - lost:
        lost |= grown
    return [one for one in used if one.measures & lost]


def _store(point: Point, meter: Document | None, fitted: Sequence[Fitted]) -> None:
    registered: dict[Instrument, set[str]] = {}
    point.meter, point.instruments = meter, []
    for _, measures, source in fitted:
        if isinstance(source, Instrument):
            registered.setdefault(source, set()).update(measures)
        else:
            point.instruments.append({**source, "measures": sorted(measures)})
    point.keeps_instruments = bool(registered)
    point.kept.all().delete()
    KeptInstrument.objects.bulk_create(
        KeptInstrument(point=point, instrument=one, measures=sorted(measures))
        for one, measures in registered.items()
    )
    point.save(update_fields=["meter", "instruments", "keeps_instruments"])
