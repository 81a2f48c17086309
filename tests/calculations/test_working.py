"""The numbers put into each step give the result that it states."""

import math
import re

import pytest

from calculations.testfile import evaluate
from calculations.units import Kind, to_si, unit_label, units_for
from tests.calculations.documents import case, example, full_test

KINDS = [kind for kind in Kind if kind not in (Kind.TEMPERATURE_DIFFERENCE, Kind.NUMBER)]
UNITS = {unit_label(unit): (unit, kind) for kind in KINDS for unit in units_for(kind)}
LABELS = "|".join(map(re.escape, sorted(UNITS, key=len, reverse=True)))
QUANTITY = re.compile(rf"([0-9.]+(?:e[+-][0-9]+)?) ({LABELS})")
OPERATORS = {"×": "*", "−": "-", "^{": "**(", "}": ")", "π": "pi", "√": "sqrt"}


def calculate(text):
    text = QUANTITY.sub(lambda match: repr(to_si(float(match[1]), *UNITS[match[2]])), text)
    text = re.sub(r"√([0-9.]+)", r"√(\1)", text)
    for printed, python in OPERATORS.items():
        text = text.replace(printed, python)
    return eval(text, {"pi": math.pi, "sqrt": math.sqrt})


DOCUMENTS = {
    "dynamic": example(),
    "screw": case("bl300-example-2-displacement"),
    "two-speed": case("bl300-example-3-two-speed"),
    "two-speed with a checklist": case("bl300-example-3-two-speed")
    | {"checklist": case("bl300-checklist")["checklist"]},
    "ancillaries alone": example(
        checklist=[{"item": "local_control_system", "status": "accounted", "value": "0.3 kW"}]
    ),
    "dry air": example(None, {"relative_humidity": "0 %"}),
    "lobe": case("bl300-lobe-metric-gauge"),
    "stand": full_test(),
    "standard flows": example({"mass_flow": None, "flow": "4450 Nm3/h"}, {"flow": "2950 scfm"}),
    "nozzle": example(name="meter-orifice", meter={"type": "critical_nozzle", "bore": "70 mm"}),
}


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_reader_can_recompute_every_step(name, units):
    steps = evaluate(DOCUMENTS[name]).working(units)
    assert len(steps) > 25
    for step in steps:
        assert not re.search(r"[+−] 0 \w|/ 100 %|= 0 %", f"= {step['numbers']}"), step  # idle
        if step["numbers"] and not step["numbers"].startswith(("p_{sat}(", "C(", "ε(")):
            slack = 2e-5 if step["symbol"].startswith("δ") else 0
            expected = pytest.approx(calculate(step["result"]), rel=5e-5, abs=slack)
            assert calculate(step["numbers"]) == expected, step
