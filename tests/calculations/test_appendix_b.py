"""Every value that BL 300 prints on the way through its three worked examples.

A value agrees to a unit of its last printed digit, or to 0.02 %: the appendix rounds as it goes.
Its steam table, entered at T − 459.7, is up to 0.25 % below IAPWS. Misprints are replaced by
what the formulas give; docs/method.md lists them.
"""

import pytest

from calculations.testfile import evaluate
from tests.calculations.documents import by_id, case, first_point

GUARANTEE = (
    "p_{sat,g} 0.339~  p_{v,g} 0.1695~  x_{g} 0.00736~  κ_{g} 1.399  R_{g} 53.573  ρ_{g} 0.07386 "
    "q_{m,g} 3.693  y_{s,g} 13233  e_{g} 3.39  η_{g} 65.1 "
)
TEST_AIR = (
    "p_{sat,te} 0.5069~  p_{v,te} 0.2028~  x_{te} 0.00901~  κ_{te} 1.399  R_{te} 53.626 "
    "ρ_{te} 0.07065  q_{te} 3023  e_{te} 3.23  δρ 4.54 "
)
PRINTED = {
    "bl300-example-1-dynamic": GUARANTEE
    + TEST_AIR
    + "u_{g} 894  Ma_{g} 0.793  p_{2,set} 21.65  δn 0.99  u_{te} 885.7  Ma_{te} 0.776 "
    "y_{s,te} 13046  δy 0.54  δφ 1.77  δMa -2.12  η_{te} 64.5  q_{co} 3053  y_{s,co} 13304 "
    "p_{2,co} 22.55  e_{co} 3.43  P_{co} 104.6  P_{co,g} 102.8  δe 0.98  δq 1.769  δp_2 0.22",
    "bl300-example-2-displacement": GUARANTEE
    + TEST_AIR
    + "y_{comb,g} 13234  p_{2,set} 21.825  δn -0.20  y_{s,te} 13271  y_{comb,te} 13271  δy 0.28 "
    "δφ 0.57  η_{te} 65.6  q_{co} 3017  y_{comb,co} 13271  p_{2,co} 22.526  e_{co} 3.368 "
    "P_{co} 101.6  P_{co,g} 101.0  δe -0.73  δq 0.57  δp_2 0.12",
    "bl300-example-3-two-speed": "p_{sat,g} 1.0697~  p_{v,g} 0.6418~  x_{g} 0.0284~  κ_{g} 1.396 "
    "R_{g} 54.232  ρ_{g} 0.06924  q_{m,g} 1.0098  y_{s,g} 10333  e_{g} 2.258  η_{g} 71.6 "
    "u_{g} 816.2  Ma_{g} 0.696  p_{sat,te} 0.0612~  κ_{te} 1.400  R_{te} 53.390  ρ_{te} 0.08085 "
    "p_{2,set} 19.98  q_{te} 803.3  δn 8.91  δρ -14.36  u_{te} 749.4  Ma_{te} 0.695 "
    "y_{s,te} 8739  δy 0.32  δMa -0.15  η_{te} 71.1  q_{co} 875.0  y_{s,co} 10366  p_{2,co} 20.32 "
    "e_{sim} 2.27  P_{sim} 19.87~  η_{drive,te} 89.3~  η_{drive,dr} 90.2  P_{co,g} 19.65 "
    "e_{co} 2.246  η_{co} 71.9  δe -0.56  δp_2 0.1  q_{dr} 654.5  u_{dr} 816.2  Ma_{dr} 0.7577",
}


def printed(text):
    """`~` marks a value that carries the steam table's error, or the misprinted flow's."""
    number = text.rstrip("~")
    last_digit = 10 ** -len(number.partition(".")[2])
    return pytest.approx(float(number), abs=last_digit, rel=2.5e-3 if "~" in text else 2e-4)


def worked(document):
    steps = evaluate(document).working("us")
    return {step["symbol"]: float(step["result"].split()[0].replace("−", "-")) for step in steps}


def assert_worked(document, expected):
    found, words = worked(document), expected.split()
    for symbol, text in zip(words[::2], words[1::2], strict=True):
        assert found[symbol] == printed(text), symbol


@pytest.mark.parametrize("name", PRINTED)
def test_steps(name):
    assert_worked(case(name), PRINTED[name])


@pytest.mark.parametrize(
    ("name", "volumes", "package_work", "ratio"),
    [
        ("bl300-example-1-dynamic", ("13.5396", "14.1539"), ("20329", "20239"), "1.5552"),
        ("bl300-example-2-displacement", ("13.5396", "14.1539"), ("20329", "20239"), "1.5535"),
        ("bl300-example-3-two-speed", ("14.442", "12.368"), ("14434", "12284"), "1.382"),
    ],
)
def test_specific_volume_package_work_and_pressure_ratio(name, volumes, package_work, ratio):
    point = first_point(case(name))
    for column, volume, work in zip(("guarantee", "measured"), volumes, package_work, strict=True):
        assert 1 / point[column]["density"]["value"] == printed(volume)
        assert point[column]["package_work"]["value"] == printed(work)
    assert point["corrected"]["pressure_ratio"]["value"] == printed(ratio)


def first_run_alone():
    """B.5.5 evaluates the drive run as if it were the whole test."""
    document = case("bl300-example-3-two-speed")
    point = document["points"][0]
    point["readings"] = point.pop("drive_readings")
    point["readings"][0]["outlet_pressure"] = "21.17 psia"
    return document


def test_the_first_run_of_example_3():
    assert_worked(
        first_run_alone(),
        "p_{2,set} 21.151  δn 0.00  δρ -14.36  y_{s,te} 10359  δy 0.25  δφ -25.2  δMa 8.75 "
        "η_{te} 61.9  q_{co} 654.5  y_{s,co} 10359  p_{2,co} 20.316  e_{co} 2.61  P_{co} 17.0 "
        "δe 15.58~  δq -25.2  δp_2 0.1",
    )
    point = first_point(first_run_alone())
    assert point["measured"]["package_work"]["value"] == printed("16724")
    assert point["corrected"]["pressure_ratio"]["value"] == printed("1.38")
    assert point["verdict"] == "invalid"
    assert "two-speed" in by_id(point["checks"])["mach"]["message"]


def test_temperature_rises_and_gas_efficiencies_of_example_3():
    document = case("bl300-example-3-two-speed")
    document["points"][0]["drive_readings"][0]["outlet_pressure"] = "21.17 psia"
    point = first_point(document)
    for run, rise, efficiency in (
        ("drive_measured", "80.73", "0.686"),
        ("measured", "58.59", "0.798"),
    ):
        values = {name: v["value"] for name, v in point[run].items() if isinstance(v, dict)}
        assert values["temperature_rise"] == printed(rise)
        assert values["isentropic_efficiency"] / values["drive_efficiency"] == printed(efficiency)
    assert point["setpoints"]["speed"]["value"] == printed("27355")
