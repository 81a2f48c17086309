"""Test files to start from, and short ways to read their results."""

import copy
import json
from pathlib import Path

import pytest

from calculations.errors import InputError
from calculations.testfile import evaluate

CASES = Path(__file__).parent.parent / "cases"
PSI = 6894.757293


def case(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def example(reading=None, guarantee=None, *, name="bl300-example-1-dynamic", **top):
    """A worked example with some values changed. None removes a value."""
    document = case(name) | copy.deepcopy(top)
    point = document["points"][0]
    for values, changes in ((point["readings"][0], reading), (point["guarantee"], guarantee)):
        values.update(changes or {})
        for key in [key for key, value in values.items() if value is None]:
            del values[key]
    return document


def with_sets(document, *changes):
    """Replace the one reading set by several, five minutes apart."""
    point = document["points"][0]
    point["readings"] = [
        {**point["readings"][0], "time": f"2026-03-13T10:{5 * index:02}:00+01:00", **change}
        for index, change in enumerate(changes)
    ]
    return document


def first_point(document, units="us"):
    return evaluate(document).result(units)["points"][0]


def by_id(rows):
    return {row["id"]: row for row in rows}


def checks(document, units="us"):
    return by_id(first_point(document, units)["checks"])


def faults(document):
    with pytest.raises(InputError) as error:
        evaluate(document)
    return {problem.field: problem.message for problem in error.value.problems}


def instrument(tag, measures, accuracy, **more):
    calibration = {"calibrated_on": "2026-01-10", "due_on": "2027-01-10"}
    fields = {"id": tag, "measures": measures.split(), "accuracy": accuracy}
    return {**fields, "calibrations": [calibration], **more}


def full_test():
    """Made-up readings on a stand with everything: static taps, a meter and instruments."""
    document = example(
        {
            "barometric_pressure": "14.25 psia",
            "inlet_pressure": ["-0.06 psig", "-0.06 psig"],
            "inlet_temperature": ["80 degF", "80.1 degF"],
            "outlet_pressure": ["7.85 psig", "7.86 psig"],
            "outlet_temperature": ["175 degF", "175.2 degF"],
            "mass_flow": None,
            "meter_pressure": "6.8 psig",
            "meter_temperature": "345 K",
            "meter_differential": "3300 Pa",
            "voltage": ["460 V", "462 V", "459 V"],
            "frequency": "60 Hz",
            "coolant_temperature": "22 degC",
            "coolant_flow": "20 L/min",
            "duration": "60 s",
        },
        {"coolant_flow": "5.3 gpm", "power": "105 kW"},
        name="bl300-checklist",
        identity={"tested_on": "2026-03-13", "customer": {"name": "Example Water Works"}},
        tolerances={"specific_energy": {"lower": None, "upper": "4 %"}},
        stand={
            "inlet": {"diameter": "400 mm", "pressure": "static", "pressure_tap": "450 mm"},
            "outlet": {"diameter": "300 mm", "pressure": "static", "length": "8 m"},
            "valves": [{"name": "Throttle", "place": "after_meter", "distance": "7 m"}],
        },
        meter={
            "type": "orifice",
            "pipe_diameter": "300 mm",
            "bore": "180 mm",
            "taps": "flange",
            "bore_expansion": "16 ppm/K",
            "pipe_expansion": "12 ppm/K",
        },
        instruments=[
            instrument("B1", "barometric_pressure", "0.5 hPa"),
            instrument(
                "P1",
                "inlet_pressure outlet_pressure meter_pressure",
                "0.1 %FS",
                range_low="-1 psig",
                range_high="15 psig",
            ),
            instrument("D1", "meter_differential", "0.25 %"),
            instrument(
                "T1",
                "inlet_temperature outlet_temperature meter_temperature coolant_temperature",
                "0.3 degF",
            ),
            instrument("H1", "relative_humidity", "2 %"),
            instrument("W1", "power voltage frequency", "0.2 %", range_high="200 kW"),
            instrument("N1", "speed", "2 rpm"),
        ],
    )
    document["package"].update(rated_voltage="460 V", liquid_cooled=True)
    return with_sets(document, {}, {"power": "97.8 kW"}, {})


def edited(name, every_set=None, guarantee=None, **top):
    """A case with values changed in every set of its first point. None removes a value."""
    document = case(name) | copy.deepcopy(top)
    point = document["points"][0]
    for values, changes in (
        *((one, every_set) for one in point["readings"]),
        (point["guarantee"], guarantee),
    ):
        values.update(changes or {})
        for key in [key for key, value in values.items() if value is None]:
            del values[key]
    return document


def qualifications(document, units="si"):
    return {one["id"]: one["message"] for one in first_point(document, units)["qualifications"]}
