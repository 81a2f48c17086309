"""No test file gives NaN, infinity or a traceback. FUZZ_ROUNDS sets the length of the run."""

import copy
import json
import os
import random
import re

import pytest

from calculations.errors import InputError
from calculations.guidance import check_reading, guide, missing_quantities
from calculations.testfile import evaluate
from tests.calculations.documents import case, example, full_test

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
ODD_VALUES = [
    *(None, True, 0, -1, 1e308, 10**400, float("nan"), "", " ", "\x00", "\ud800", "x" * 20_000),
    *([], {}, [None], [[]], [{}], {"value": 1}, {"value": None, "unit": 3}, {"": 1}, {1: 2}),
    *("0 %", "100 %", "-50 %", "0 psig", "1e-29 kW", "0 mm", "static", "critical_nozzle"),
    *("9999-12-31T23:59:59", "2026-03-13T10:00:00", "2026-03-13", "isa_1932_nozzle", "2 %FS"),
]
NOZZLE = {"type": "critical_nozzle", "bore": "70 mm", "pipe_diameter": "300 mm"}
SEEDS = {
    "everything": full_test(),
    "two-speed": case("bl300-example-3-two-speed"),
    "screw": case("bl300-example-2-displacement") | {"stand": full_test()["stand"]},
    "lobe": case("bl300-lobe-metric-gauge"),
    "nozzle": example(name="meter-orifice", meter=NOZZLE, instruments=full_test()["instruments"]),
}
SEEDS["screw"]["points"][0]["readings"][0]["outlet_temperature"] = "175 degF"


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def mutate(document, rng):
    """Mostly rescale numbers, so that many files get past the schema and into the formulas."""
    spots = list(places(document))
    parent, key = rng.choice(spots)
    value, roll = parent[key], rng.random()
    number = isinstance(value, str) and re.fullmatch(r"(-?[0-9.]+) (.+)", value)
    if number and roll < 0.85:
        factor = 10 ** rng.gauss(0, rng.choice([0.01, 0.2, 1.5]))
        parent[key] = f"{float(number[1]) * factor:.6f} {number[2]}"
    elif roll < 0.5:
        return
    elif roll < 0.65:
        del parent[key]
    elif roll < 0.75:
        other, name = rng.choice(spots)
        parent[key] = copy.deepcopy(other[name])
    else:
        parent[key] = copy.deepcopy(rng.choice(ODD_VALUES))


def outputs(document, units):
    evaluation = evaluate(document)
    return evaluation.result(units), evaluation.working(units), evaluation.uncertainty(units)


def guidance(document, units):
    points = document.get("points")
    if not (isinstance(points, list) and points):
        return None
    result = guide(document, 0, display_units={"outlet_pressure": "psig"}, units=units)
    for values in points[0].get("readings", []):
        check_reading(values, document)
        missing_quantities(values, document, "main")
    return result


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_is_evaluated_or_refused_in_words(name):
    evaluated = 0
    for seed in range(ROUNDS):
        rng, document = random.Random(seed), copy.deepcopy(SEEDS[name])
        for _ in range(rng.choice([1, 2, 4, 8])):
            mutate(document, rng)
        for use in (outputs, guidance):
            try:
                text = json.dumps(use(document, rng.choice(["si", "us"])), allow_nan=False)
            except InputError as error:
                assert error.problems, seed
                assert all(str(problem).isprintable() for problem in error.problems), seed
            else:
                assert not re.search(r"\b(nan|inf)\b", text), seed
                evaluated += use is outputs
    assert evaluated > ROUNDS / 10
