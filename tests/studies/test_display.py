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
    assert display_of(evaluate(example(name)).result("us"), example(name)).tables


def test_a_sweep_at_shut_off_alone_has_no_best_point():
    document = case("characteristic")
    document["points"] = document["points"][:1]
    display = display_of(evaluate(document).result())
    assert display.summary is None
    assert all("<svg" in chart.svg() for chart in display.charts)


def fan_in(**units):
    """A fan that is converted to twice its speed, which takes about eight times its power."""
    fan = {"density": "0.075 lb/ft3", "barometric_pressure": "1013 hPa"}
    point = {"flow": "900 L/s", "total_pressure": "2 mbar", "velocity_pressure": "0.1 inH2O"}
    return {
        **example("fan_conversion"),
        "baseline": {**fan, "diameter": "20 in", "speed": "600 rpm"},
        "target": {**fan, "diameter": "508 mm", "speed": "20 1/s"},
        "points": [{**point, **units}],
    }


@pytest.mark.parametrize("system", ["si", "us"])
@pytest.mark.parametrize("unit", ["hp", "kW"])
def test_each_quantity_comes_back_in_the_unit_that_was_entered(system, unit):
    document = fan_in(power=f"0.4 {unit}")
    study = evaluate(document)
    display = display_of(study.result(system), document)
    rows = {label: [cell.split() for cell in cells] for label, *cells in display.summary.rows}
    assert rows["Impeller diameter"] == [["20.000", "in"], ["508.00", "mm"]]
    assert rows["Speed"] == [["600.00", "rpm"], ["20.000", "1/s"]]
    (measured, _), (converted, its_unit) = rows["Shaft power"]
    assert (float(measured), its_unit) == (0.4, unit)
    assert float(converted) == pytest.approx(3.2, rel=0.01)
    units = [symbol for _, symbol in display.tables[1].headings[1:6]]
    assert units == ["L/s", "mbar", "inH₂O", "mbar", unit]
    (power,) = (step for step in study.working(system) if step["title"] == "Converted power")
    assert f"0.4 {unit}" in power["numbers"]
    assert power["result"].endswith(f" {unit}")


def test_an_impellers_pressures_stay_absolute():
    document = {**case("impeller"), "inlet_total_pressure": "1.013 bar(a)"}
    state = display_of(evaluate(document).result("us"), document).tables[1]
    assert (state.headings[1], state.rows[0][1]) == (("Total pressure", "bar(a)"), "1.0130")
