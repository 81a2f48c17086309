"""The columns of a test's grid: its channels, and any other probe that its sets hold."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from blowerlab.accounts.models import User
from blowerlab.bench.batches import Probe, units_in
from blowerlab.bench.editing import editing
from blowerlab.bench.models import ReadingSet, Test, TestChannel
from blowerlab.bench.setups import set_channels
from blowerlab.core import preferences
from blowerlab.equipment.channels import (
    ChannelSpec,
    channels_of,
    default_channels,
    in_reading_order,
    save_channels,
)


def columns_of(
    test: Test, channels: Iterable[ChannelSpec], sets: Iterable[ReadingSet]
) -> list[ChannelSpec]:
    return columns_with(test, channels, units_in(sets))


def columns_with(
    test: Test, channels: Iterable[ChannelSpec], held: Mapping[Probe, str]
) -> list[ChannelSpec]:
    """A test without channels gets the usual ones, in the units that its sets already use."""
    found = {probe: ChannelSpec(*probe, unit) for probe, unit in held.items()}
    chosen = {(one.quantity, one.probe): one for one in channels}
    usual = {} if chosen else _usual(test, {quantity for quantity, _ in found})
    return in_reading_order((usual | found | chosen).values())


def current_columns(test: Test) -> list[ChannelSpec]:
    return columns_of(test, channels_of(test), ReadingSet.objects.filter(point__test=test))


def fix_columns(test: Test) -> None:
    """Make the usual columns the test's own, so that they stop shifting with the user."""
    if not test.channels.exists():
        columns = current_columns(test)
        TestChannel.objects.bulk_create(TestChannel(test=test, **vars(one)) for one in columns)


def set_columns(user: User, test: Test, channels: Sequence[ChannelSpec]) -> None:
    set_channels(user, test, channels)


def change_unit(user: User, test: Test, quantity: str, old: str, new: str) -> None:
    """Read a quantity in another unit from now on. Values already entered keep theirs."""
    with editing(test):
        columns = current_columns(test)
        changed = [
            replace(one, unit=new) if (one.quantity, one.unit) == (quantity, old) else one
            for one in columns
        ]
        save_channels(user, test, changed)


def _usual(test: Test, present: set[str]) -> dict[tuple[str, int], ChannelSpec]:
    assert test.package is not None
    channels = default_channels(
        preferences.current().units,
        metered="meter" in test.inputs,
        voltage=bool(test.package.rated_voltage),
        liquid_cooled=test.package.liquid_cooled,
    )
    needless = present | ({"mass_flow"} if "flow" in present else set())
    if "inlet" not in test.inputs.get("stand", {}):
        needless.add("inlet_pressure")  # at an open inlet it is the barometer's (6.2.3)
    return {(one.quantity, one.probe): one for one in channels if one.quantity not in needless}
