"""Table 4, contract tolerances, agreed deviations, the checklist and the verdicts."""

import pytest

from calculations.bl300.checklist import ITEMS
from calculations.bl300.summary import summary_rows
from calculations.testfile import evaluate
from tests.calculations.documents import by_id, case, example, faults, first_point

AGREED = {"reason": "Cold day", "agreed_by": "Demo Customer", "agreed_on": "2026-03-13"}


def on_guarantee(**reading):
    document = example()
    point = document["points"][0]
    point["readings"] = [point["guarantee"] | reading]
    return document


@pytest.mark.parametrize(
    ("cfm", "flow", "energy"),
    [(17.7, 7, 8), (17.71, 6, 7), (52.9, 6, 7), (52.91, 5, 6), (529.7, 5, 6), (529.71, 4, 5)],
)
def test_the_rows_of_table_4_include_their_upper_ends(cfm, flow, energy):
    document = example(guarantee={"flow": f"{cfm} cfm", "power": f"{cfm / 25} kW"})
    bands = [(row["lower"], row["upper"]) for row in first_point(document)["acceptance"]]
    assert bands == [(-flow, flow), (-energy, energy), (0, 1)]


@pytest.mark.parametrize(
    ("reading", "name", "passed"),
    [
        ({"power": "106.89 kW"}, "specific_energy", True),  # 101.8 kW × 1.05
        ({"power": "106.8901 kW"}, "specific_energy", False),
        ({"power": "96.71 kW"}, "specific_energy", True),
        ({"power": "96.7099 kW"}, "specific_energy", False),
        ({"flow": "2880 cfm"}, "flow", True),
        ({"flow": "2879.999 cfm"}, "flow", False),
        ({"outlet_pressure": "22.725 psia"}, "outlet_pressure", True),
        ({"outlet_pressure": "22.72501 psia"}, "outlet_pressure", False),
        ({"outlet_pressure": "22.49999 psia"}, "outlet_pressure", False),
    ],
)
def test_the_edges_of_a_band(reading, name, passed):
    row = by_id(first_point(on_guarantee(**reading))["acceptance"])[name]
    assert row["passed"] is passed
    shown = float(row["text"].removesuffix(" %").replace("−", "-"))
    assert (row["lower"] <= shown <= row["upper"]) is passed


def test_a_miss_on_the_good_side_fails_and_says_so():
    point = first_point(on_guarantee(power="90 kW"))
    assert point["verdict"] == "fail"
    assert "favours the customer" in by_id(point["acceptance"])["specific_energy"]["remark"]
    assert not by_id(first_point(on_guarantee(power="110 kW"))["acceptance"])["specific_energy"][
        "remark"
    ]


def test_a_contract_replaces_only_the_sides_it_states():
    document = on_guarantee(power="90 kW") | {"tolerances": {"specific_energy": {"lower": None}}}
    point = first_point(document)
    rows = by_id(point["acceptance"])
    assert point["verdict"] == "pass"
    assert (rows["specific_energy"]["lower"], rows["specific_energy"]["upper"]) == (None, 5)
    assert rows["specific_energy"]["standard"] == {"lower": -5, "upper": 5, "limits": "±5 %"}
    assert [row["contract"] for row in rows.values()] == [False, True, False]


def test_a_tighter_contract_fails_example_1():
    assert first_point(example(tolerances={"flow": {"upper": "1.5 %"}}))["verdict"] == "fail"
    assert "tolerances.flow.lower" in faults(example(tolerances={"flow": {"lower": "4 %"}}))


def test_an_agreed_deviation_keeps_the_check_violated_but_the_point_valid():
    document = on_guarantee(flow="3090 cfm", power="104.854 kW")
    point = first_point(document)
    assert point["verdict"] == "invalid"
    assert all(row["passed"] for row in point["acceptance"])
    document["points"][0]["agreed_deviations"] = [
        {"check": "flow_coefficient", **AGREED},
        {"check": "mach", **AGREED},
    ]
    point = first_point(document)
    checks = by_id(point["checks"])
    assert point["verdict"] == "pass"
    assert checks["flow_coefficient"]["status"] == "violated"
    assert checks["flow_coefficient"]["agreed_deviation"] == {"check": "flow_coefficient", **AGREED}
    assert checks["mach"]["agreed_deviation"] is None


@pytest.mark.parametrize(
    ("points", "rules", "verdict"),
    [
        ("pass fail", 2, "fail"),
        ("invalid incomplete fail", 2, "fail"),
        ("invalid incomplete", 2, "incomplete"),
        ("pass invalid", 2, "invalid"),
        ("", 2, "incomplete"),
        ("pass fail", 1, "fail"),
        ("fail invalid", 1, "invalid"),
        ("invalid incomplete", 1, "incomplete"),
    ],
)
def test_a_test_takes_the_worst_verdict_of_its_points(points, rules, verdict):
    kinds = {
        "pass": on_guarantee()["points"][0],
        "fail": on_guarantee(power="110 kW")["points"][0],
        "invalid": on_guarantee(flow="3100 cfm")["points"][0],
        "incomplete": {"guarantee": example()["points"][0]["guarantee"]},
    }
    document = example() | {"points": [kinds[n] for n in points.split()]}
    result = evaluate(document, rules).result()
    assert [point["verdict"] for point in result["points"]] == points.split()
    assert result["verdict"] == verdict


def test_a_point_whose_sets_are_struck_out_still_gives_guarantee_and_bands():
    point = first_point(example({"struck_out": "Wrong column", "power": "nonsense"}))
    assert (point["verdict"], point["measured"], point["corrected"]) == ("incomplete", None, None)
    assert point["guarantee"]["specific_energy"]["value"] == pytest.approx(101.8 / 30)
    assert [row["limits"] for row in point["acceptance"]] == ["±4 %", "±5 %", "0 to +1 %"]
    assert by_id(summary_rows(point))["density"]["test"] is None


def test_specific_energy_may_stand_for_power():
    guarantee = {"power": None, "specific_energy": "3.4 kW/100cfm"}
    assert first_point(example(guarantee=guarantee))["guarantee"]["power"][
        "value"
    ] == pytest.approx(102)


def test_drive_items_and_ancillaries_add_to_the_power():
    checklist = [
        {"item": "main_drive_motor", "status": "accounted", "value": "95 %"},
        {"item": "frequency_inverter", "status": "accounted", "value": "98 %"},
        {"item": "cooling_air_fans", "status": "accounted", "value": "1.5 kW"},
    ]
    point = first_point(on_guarantee(power="93.1 kW") | {"checklist": checklist})
    assert point["corrected"]["power_at_guarantee_flow"]["value"] == pytest.approx(101.5)
    assert point["checklist_working"][0]["numbers"] == "95 % × 98 %"


def test_a_reproduced_loss_is_reported_and_changes_no_number():
    loss = {"item": "check_valve", "status": "accounted", "value": "1 kPa", "reproduced": True}
    result = evaluate(example(checklist=[loss])).result()
    assert result["points"] == evaluate(example()).result()["points"]
    assert result["checklist"]["items"][0]["reproduced"]
    assert not result["checklist"]["complete"]


def test_a_checklist_is_complete_with_24_items():
    stated = [{"item": item.id, "status": "included"} for item in ITEMS]
    assert len(stated) == 24
    assert evaluate(example(checklist=stated)).result()["checklist"]["complete"]


def test_the_drive_run_is_loaded_to_the_power_of_what_is_on_the_stand():
    document = case("bl300-example-3-two-speed")
    document["checklist"] = [{"item": "cooling_air_fans", "status": "accounted", "value": "1 kW"}]
    point = first_point(document)
    assert by_id(point["checks"])["drive_load"]["status"] == "ok"
    assert point["corrected"]["power_at_guarantee_flow"]["value"] == pytest.approx(20.65, abs=0.005)
