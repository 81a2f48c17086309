"""A further test in the test file and in the result."""

import pytest

from calculations.errors import InputError
from calculations.testfile import evaluate
from tests import factories


def result_of(*values):
    entries = [{"name": f"V{n}", "unit": "mm/s", **value} for n, value in enumerate(values)]
    case = factories.case("verdict/clean")
    return evaluate({**case, "further_tests": [{"name": "Run", "values": entries}]}).result()


@pytest.mark.parametrize(
    ("value", "outcome", "limits"),
    [
        ({"upper": "4.5", "value": "4.50"}, "met", "at most 4.5 mm/s"),
        ({"upper": "4.5", "value": "4.5000000001"}, "not_met", "at most 4.5 mm/s"),
        ({"lower": 2, "value": 2}, "met", "at least 2 mm/s"),
        ({"lower": 2, "value": 1.999}, "not_met", "at least 2 mm/s"),
        ({"upper": 0, "value": 0}, "met", "at most 0 mm/s"),
        ({"upper": 0, "value": 1}, "not_met", "at most 0 mm/s"),
        ({"lower": "-1.0", "upper": "1,5", "value": "-1"}, "met", "-1.0 to 1.5 mm/s"),
        ({"value": 99}, "recorded", ""),
        ({"upper": 5}, "incomplete", "at most 5 mm/s"),
    ],
)
def test_a_value_against_its_limits(value, outcome, limits):
    [further] = result_of(value)["further_tests"]
    assert (further["outcome"], further["values"][0]["limits"]) == (outcome, limits)


def test_a_miss_is_named_first_and_leaves_the_verdict_alone():
    result = result_of({"upper": 5, "value": 4}, {"upper": 5}, {"upper": "4.5", "value": "4.60"})
    [further] = result["further_tests"]
    assert (result["verdict"], further["outcome"]) == ("pass", "not_met")
    assert further["message"] == (
        "V2: 4.60 mm/s, where the contract asks for at most 4.5 mm/s. Not measured: V1."
    )


@pytest.mark.parametrize(
    ("value", "field"),
    [
        ({"value": "4.5 in/s"}, "value"),
        ({"value": "1,500"}, "value"),
        ({"value": True}, "value"),
        ({"value": float("nan")}, "value"),
        ({"value": "1e300"}, "value"),
        ({"lower": 5, "upper": 4}, "upper"),
        ({"unit": " "}, "unit"),
    ],
)
def test_a_fault_names_its_field(value, field):
    with pytest.raises(InputError) as refusal:
        result_of(value)
    assert [one.field for one in refusal.value.problems] == [f"further_tests.0.values.0.{field}"]
