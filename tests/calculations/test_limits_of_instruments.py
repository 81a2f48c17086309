"""Both sides of each limit on the instruments (BL 300, 6.2 to 6.8)."""

import pytest

from tests.calculations.documents import instrument
from tests.calculations.test_limits import run, statuses

PIPED = {"inlet": {"diameter": "400 mm"}}
ORIFICE = {"type": "orifice", "taps": "corner", "pipe_diameter": "300 mm", "bore": "150 mm"}
METERED = {
    "flow": None,
    "meter_pressure": "158 kPa(a)",
    "meter_temperature": "350 K",
    "meter_differential": "3700 Pa",
}
# The accuracy required. A % is of the reading, except that humidity's is in points.
REQUIRED = {
    "barometric_pressure": (0.15, "%"),
    "inlet_pressure": (1, "%"),
    "outlet_pressure": (1, "%"),
    "meter_pressure": (1, "%"),
    "meter_differential": (1, "%"),
    "inlet_temperature": (1, "degF"),
    "outlet_temperature": (1, "degF"),
    "meter_temperature": (1, "degF"),
    "coolant_temperature": (1, "degF"),
    "relative_humidity": (2.5, "%"),
    "speed": (0.2, "%"),
    "flow": (1.5, "%"),
    "mass_flow": (1.5, "%"),
    "power": (0.75, "%"),
}


def equipped(name, reading=None, **changes):
    """Every instrument is just good enough, but the one for `name` has these changes."""
    instruments = [
        instrument(each, each, f"{limit} {unit}") | (changes if each == name else {})
        for each, (limit, unit) in REQUIRED.items()
    ]
    values = {"barometric_pressure": "101 kPa(a)", "time": "2026-03-13T10:00:00Z"}
    top = {"instruments": instruments, "stand": PIPED}
    if name.startswith("meter_"):
        values, top["meter"] = values | METERED, ORIFICE
    elif name == "mass_flow":
        values |= {"flow": None, "mass_flow": "1.16 kg/s"}
    return run(values | (reading or {}), **top)


@pytest.mark.parametrize("name", REQUIRED)
def test_accuracy(name):
    limit, unit = REQUIRED[name]
    assert statuses(equipped(name), "instrument_accuracy") == {"ok"}
    coarse = equipped(name, accuracy=f"{limit + 0.0001:.4f} {unit}")
    assert statuses(coarse, "instrument_accuracy") == {"violated"}


@pytest.mark.parametrize(
    ("low", "high", "status"),
    [(80, 100, "ok"), (80.01, 100, "violated"), (0, 80, "ok"), (0, 79.99, "violated")],
)
def test_a_reading_of_80_kw_must_be_in_range(low, high, status):
    document = equipped("power", range_low=f"{low} kW", range_high=f"{high} kW")
    assert statuses(document, "instrument_accuracy") == {status}


@pytest.mark.parametrize(
    "single", [None, "inlet_pressure", "inlet_temperature", "outlet_pressure", "outlet_temperature"]
)
def test_each_place_needs_two_probes(single):
    places = {
        "inlet_pressure": "100 kPa(a)",
        "inlet_temperature": "300 K",
        "outlet_pressure": "160 kPa(a)",
        "outlet_temperature": "355 K",
    }
    reading = {name: [value] * (1 if name == single else 2) for name, value in places.items()}
    assert statuses(equipped("power", reading), "probe_count") == {"violated" if single else "ok"}


@pytest.mark.parametrize(
    ("calibrated_on", "due_on", "status"),
    [
        ("2026-03-13", "2027-03-13", "ok"),
        ("2026-03-14", "2027-03-14", "violated"),
        ("2025-03-13", "2026-03-13", "ok"),
        ("2025-03-12", "2026-03-12", "violated"),
    ],
)
def test_a_calibration_covers_its_first_and_its_last_day(calibrated_on, due_on, status):
    document = equipped("power", calibrations=[{"calibrated_on": calibrated_on, "due_on": due_on}])
    assert statuses(document, "calibration") == {status}
