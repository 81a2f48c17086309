"""What holds for all three studies."""

import copy
import json
import math
import random
import re

import pytest
from pydantic import TypeAdapter

from calculations.editions import EDITIONS
from calculations.errors import InputError
from calculations.study_results import StudyResult
from calculations.testfile import evaluate
from calculations.units import to_si
from tests.calculations.documents import case
from tests.calculations.test_characteristic import sweep
from tests.calculations.test_fuzz import ROUNDS, mutate, outputs, places
from tests.calculations.test_working import OPERATORS, QUANTITY, UNITS

DOCUMENTS = {name: case(name) for name in ("characteristic", "fan-conversion", "impeller")}
DOCUMENTS["both forms"] = sweep(
    {"outlet_temperature": "345 K"},
    {"static_pressure_rise": "5 kPa", "outlet_temperature": "306 K", "speed": "11900 rpm"},
)
DOCUMENTS["torque"] = sweep({"power": None, "torque": "35 N*m"})
FUNCTIONS = {**vars(math), "ln": math.log}


def calculate(text):
    text = QUANTITY.sub(lambda match: repr(to_si(float(match[1]), *UNITS[match[2]])), text)
    for printed, python in OPERATORS.items():
        text = text.replace(printed, python)
    return eval(text, FUNCTIONS)


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_reader_can_recompute_every_step(name, units):
    steps = evaluate(DOCUMENTS[name]).working(units)
    assert len(steps) >= 10
    for step in steps:
        expected = pytest.approx(calculate(step["result"]), rel=2e-4)
        assert calculate(step["numbers"]) == expected, step


@pytest.mark.parametrize("rules", EDITIONS)
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_result_has_its_declared_shape_and_names_its_edition(name, rules):
    result = evaluate(DOCUMENTS[name], rules).result()
    assert TypeAdapter(StudyResult).validate_python(result, strict=True) == result
    assert result["rules"] == rules


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_damaged_file_is_evaluated_or_refused_in_words(name):
    evaluated = 0
    for seed in range(ROUNDS):
        rng, document = random.Random(seed), copy.deepcopy(DOCUMENTS[name])
        for parent, key in list(places(document)):
            if isinstance(parent[key], float) and rng.random() < 0.2:
                parent[key] *= 10 ** rng.gauss(0, 0.2)
        for _ in range(rng.choice([1, 2, 4, 8])):
            mutate(document, rng)
        try:
            text = json.dumps(outputs(document, rng.choice(["si", "us"])), allow_nan=False)
        except InputError as error:
            assert error.problems, seed
            text = str(error) if "is not a number" not in str(error) else ""
        else:
            evaluated += 1
        assert not re.search(r"\b(nan|inf) (%|m/s|K)|[\"( ](nan|inf)[\")]", text), seed
    assert evaluated > ROUNDS / 20
