import re

import pytest

from blowerlab.studies.display import display_of
from blowerlab.studies.display.parts import Values
from blowerlab.studies.examples import example
from blowerlab.studies.methods import METHODS
from calculations.methods import names_of
from calculations.testfile import evaluate, json_schema
from tests.factories import case


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_form_offers_every_field_of_the_test_file(method):
    models = json_schema()["$defs"]
    file = next(
        m
        for m in models.values()
        if m.get("properties", {}).get("method", {}).get("const") == method.id
    )
    offered = {group.key or entry.name for group in method.groups for entry in group.inputs}
    assert offered - {"points"} == file["properties"].keys() - {
        "format",
        "identity",
        "method",
        "points",
        "rules",
    }
    parts = {group.key: group.inputs for group in method.groups if group.key}
    for key, inputs in (parts | ({"points": method.columns} if method.columns else {})).items():
        field = file["properties"][key]
        model = models[field.get("items", field)["$ref"].rpartition("/")[2]]
        assert {entry.name for entry in inputs} == model["properties"].keys()
        assert {entry.name for entry in inputs if entry.required} == set(model["required"])


def test_the_drawings_are_to_scale():
    triangles, section = display_of(evaluate(case("impeller")).result()).drawings

    def lengths(drawing, width):
        lines = re.findall(rf'd="M(\S+) (\S+)L(\S+) (\S+)"[^>]*width="{width}"', drawing.svg)
        return [abs(complex(float(a) - float(c), float(b) - float(d))) for a, b, c, d in lines]

    drawn = lengths(section, 0.7)
    assert [length * 648.4 / drawn[2] for length in drawn] == pytest.approx(
        [560.5, 194.5, 648.4, 92.2], rel=3e-3
    )
    drawn = lengths(triangles, 1.8)
    assert [length * 300 / drawn[-1] for length in drawn] == pytest.approx(
        [120, 285.7, 259.3, 171.5, 214.3, 300], rel=3e-3
    )


def test_a_column_has_one_unit_and_one_number_of_decimals():
    powers = [{"power": {"value": value, "unit": "kW"}} for value in (0.072, -0.009, -1e-9)]
    column = Values.of("Power", powers, "power")
    assert (column.unit, column.cells()) == ("W", ["72.000", "−9.000", "0.000"])


@pytest.mark.parametrize("name", names_of("study"))
def test_every_registered_study_has_a_form_an_example_and_a_display(name):
    assert METHODS[name].groups
    assert display_of(evaluate(example(name)).result()).tables


def test_a_sweep_at_shut_off_alone_has_no_best_point():
    document = case("characteristic")
    document["points"] = document["points"][:1]
    display = display_of(evaluate(document).result())
    assert display.summary is None
    assert all("<svg" in chart.svg() for chart in display.charts)
