"""The rules for a test stand."""

from collections.abc import Iterable, Mapping

from django.db import transaction

from blowerlab.accounts.models import User
from blowerlab.core import history
from blowerlab.core.errors import validate
from blowerlab.core.quantities import Fragment, as_stored
from blowerlab.equipment.channels import ChannelSpec, channels_of, save_channels
from blowerlab.equipment.files import accept_file
from blowerlab.equipment.models import Stand
from blowerlab.equipment.saving import count_change, lock, raise_any, store
from calculations.errors import Problem
from calculations.testfile.equipment import check_meter, check_stand
from calculations.units import Kind

SIDES = ("inlet", "outlet")
PIPE_QUANTITIES = dict.fromkeys(
    ("diameter", "length", "pressure_tap", "temperature_tap"), Kind.LENGTH
)
METER_QUANTITIES = {
    **dict.fromkeys(("pipe_diameter", "bore", "upstream_length", "downstream_length"), Kind.LENGTH),
    **dict.fromkeys(("pipe_uncertainty", "bore_uncertainty"), Kind.LENGTH),
    "pipe_expansion": Kind.EXPANSION,
    "bore_expansion": Kind.EXPANSION,
    "coefficient_uncertainty": Kind.PERCENT,
}
VALVE_PLACES = {
    "inlet": "In the inlet pipe",
    "outlet": "In the outlet pipe",
    "after_meter": "After the meter",
}


@transaction.atomic
def save_stand(user: User, stand: Stand, *, version: int | None = None) -> Stand:
    """Set up a stand or change it. Tests keep the copy of it that they took.

    A misplaced tap, or a meter outside its standard's sizes, is saved all the same, because the
    record must describe the stand as it is built. `findings` points such faults out.
    """
    stored = lock(user, stand, version)
    validate(stand)
    stand.piping, stand.meter = checked_rig(stand.piping, stand.meter)
    raise_any(check_stand({"name": stand.name}))
    changes = history.differences(_described(stored) if stored else {}, _described(stand))
    changes += accept_file(stand.drawing, stored.drawing if stored else None)
    store(user, stand, "Changed the stand" if stored else "Set up the stand", changes)
    return stand


@transaction.atomic
def save_stand_channels(
    user: User, stand: Stand, channels: Iterable[ChannelSpec], *, version: int | None = None
) -> Stand:
    lock(user, stand, version)
    before = channels_of(stand)
    if save_channels(user, stand, channels) != before:
        count_change(stand)
    return stand


def checked_rig(piping: Fragment, meter: Fragment | None) -> tuple[Fragment, Fragment | None]:
    """Check the pipes and the meter, and return both with their quantities as stored text."""
    problems = check_stand(piping)
    if meter is not None:
        problems += [Problem(("meter", *one.path), one.message) for one in check_meter(meter)]
    raise_any(problems)
    pipes = {
        side: as_stored(piping[side], PIPE_QUANTITIES)
        for side in SIDES
        if piping.get(side) is not None
    }
    valves = [as_stored(valve, {"distance": Kind.LENGTH}) for valve in piping.get("valves", [])]
    others = as_stored({"valves": valves, "compliance": piping.get("compliance")}, {})
    return pipes | others, meter and as_stored(meter, METER_QUANTITIES)


def _described(stand: Stand) -> Mapping[str, object]:
    valves = [
        ", ".join(
            filter(None, (one["name"], VALVE_PLACES[one["place"]].lower(), one.get("distance")))
        )
        for one in stand.piping.get("valves", [])
    ]
    return {
        "name": stand.name,
        "place": stand.place,
        "piped inlet": "inlet" in stand.piping,
        **stand.piping,
        "valves": valves,
        "meter": stand.meter and {**stand.meter, "type": stand.meter_label},
    }
