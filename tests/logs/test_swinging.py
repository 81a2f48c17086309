"""Steady minute means of samples that swing. The made-up blower runs near 0.886 kg/s."""

from dataclasses import replace
from datetime import UTC
from pathlib import Path

import numpy as np
import pytest

from blowerlab.logs.mapping import propose
from blowerlab.logs.minutes import by_minute
from blowerlab.logs.reading import read_log
from blowerlab.logs.sets import MinuteSets
from calculations.testfile.bl300 import rig_of

SURGING = read_log((Path(__file__).with_name("field") / "surging.csv").read_bytes())
SECONDS = np.arange(SURGING.rows)
NOISE = np.random.default_rng(1).normal(size=SURGING.rows)


def sets_of(log):
    channels, _ = by_minute(log, "file", UTC)
    mapped = list(zip(channels, propose(channels, {}, metered=False), strict=True))
    return MinuteSets(mapped, {}, rig_of({}), two_speed=False)


def with_flow(percent):
    """The same run held steady, but for its flow."""
    columns = [
        replace(one, values=one.mean * (1 + (one.name == "Mass flow") * percent / 100))
        for one in SURGING.columns
    ]
    return replace(SURGING, columns=columns)


def test_a_surging_run_is_not_proposed_and_its_sets_say_why():
    sets = sets_of(SURGING)
    assert sets.windows() == []
    assert sets.swinging() == ["outlet pressure", "mass flow", "package input power"]
    assert sets.all[0].entry["swinging"] == ["mass_flow", "outlet_pressure", "power"]


@pytest.mark.parametrize(
    ("percent", "swings"),
    [
        (NOISE, False),
        (np.where(SECONDS == 400, 20, 0.2 * NOISE), False),
        (0.9 * np.sin(SECONDS * np.pi / 10), False),
        (1.5 * np.sin(SECONDS * np.pi / 10), True),
        (4 * (-1) ** SECONDS, True),
    ],
    ids=["noise", "spike", "ripple", "slow wave", "wave faster than the logger"],
)
def test_noise_and_a_spike_are_no_swing(percent, swings):
    sets = sets_of(with_flow(percent))
    assert (bool(sets.swinging()), bool(sets.windows())) == (swings, not swings)
