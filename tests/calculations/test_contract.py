"""The contract's own terms: units, weights, supply, accuracies, and a point's own equipment."""

import pytest

from calculations.testfile import evaluate
from calculations.testfile.fields import validate
from calculations.testfile.instruments import Instrument
from tests.calculations.documents import (
    by_id,
    case,
    edited,
    faults,
    first_point,
    instrument,
    qualifications,
)

CLEAN, WEIGHTED = "verdict/clean", "contract/weighted-power"


def test_values_come_back_in_the_contracts_units_and_digits():
    stated = {"outlet_pressure": "8.586 psig", "power": "53.060 hp"}
    point = first_point(edited("contract/own-standard-conditions", guarantee=stated), "si")
    found = point["as_stated"]
    assert found["conditions"] == "99.3 kPa(a), 22 °C, 43 %"
    assert found["flow_definition"] == "scfm at 14.696 psia, 60 °F, 0 %"
    rows = by_id(found["rows"])
    texts = [row["guaranteed"]["text"] for row in rows.values()]
    assert texts == ["1023.88 scfm", "8.586 psig", "53.060 hp", "3.662 kW/100 cfm"]
    assert [row["stated"] for row in rows.values()] == [True, True, True, False]
    # The case's deviations: flow −5.311 %, energy +1.232 %, and 0.3 % of 22.988 psia.
    assert rows["flow"]["corrected"]["text"] == "969.5 scfm"
    assert rows["outlet_pressure"]["corrected"]["value"] == pytest.approx(8.655, abs=0.002)
    assert rows["power"]["corrected"]["value"] == pytest.approx(53.06 * 1.01232, abs=0.01)


def test_a_gauge_guarantee_is_above_the_sites_barometer_not_its_inlet():
    site = {"barometric_pressure": "100.3 kPa", "outlet_pressure": "582 mbar(g)"}
    rows = by_id(first_point(edited(CLEAN, guarantee=site))["as_stated"]["rows"])
    assert rows["outlet_pressure"]["corrected"]["value"] == pytest.approx(582 + 4.755, abs=0.2)


def test_the_contracts_standard_conditions_do_not_redefine_an_instruments_scfm():
    read = {"mass_flow": None, "flow": "1000 scfm"}
    own = first_point(edited("contract/own-standard-conditions", read), "si")
    # 1000 cfm of air at 14.7 psia, 68 °F and 36 % holds 0.5639 kg/s of dry air; x is 0.0106.
    assert own["measured"]["mass_flow"]["value"] == pytest.approx(0.5639 * 1.0106, abs=3e-4)


def test_a_speed_that_the_test_will_find_is_null_until_then():
    document = case("contract/no-speed-turbo")
    document["package"]["impeller_diameter"] = "300 mm"
    document["points"][0]["readings"] = []
    evaluation = evaluate(document)
    guarantee = evaluation.result()["points"][0]["guarantee"]
    assert guarantee["speed"] is None
    assert "mach_number" not in guarantee
    assert evaluation.working()


def test_a_found_speed_is_worked_and_adds_no_uncertainty_to_the_flow():
    evaluation = evaluate(case("contract/no-speed-turbo"))
    step = next(one for one in evaluation.working() if one["symbol"] == "n_{g}")
    assert step["result"] == "20347.7 rpm"
    assert "speed" not in by_id(evaluation.uncertainty()[0]["inputs"])


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (("69 %", None), "Another point has a weight, so this point needs a weight."),
        (("69 %", "30 %"), "The weights sum to 99 %. They must sum to 100 %."),
    ],
)
def test_weights_are_whole(weights, message):
    document = case(WEIGHTED)
    for point, weight in zip(document["points"], weights, strict=True):
        point["weight"] = weight
    assert faults(document) == {"points.1.weight": message}


def test_a_limit_on_the_weighted_power_is_not_dropped_for_want_of_weights():
    limited = edited(CLEAN, tolerances={"weighted_power": {"upper": "0 %"}})
    assert "limits the weighted power" in faults(limited)["points.0.weight"]
    assert evaluate(case(CLEAN)).result()["weighted_power"] is None


@pytest.mark.parametrize(("upper", "verdict"), [("0.83 %", "pass"), ("0.81 %", "fail")])
def test_the_weighted_power_has_its_band(upper, verdict):
    document = case(WEIGHTED) | {"tolerances": {"weighted_power": {"upper": upper}}}
    assert evaluate(document).result()["verdict"] == verdict


def test_the_weighted_power_waits_until_every_point_is_valid():
    document = case("contract/weighted-power-exceeded")
    document["points"][1]["readings"][0]["power"] = "21 kW"
    result = evaluate(document).result()
    weighted = result["weighted_power"]
    assert result["verdict"] == "invalid"
    assert weighted["guaranteed"]["value"] == pytest.approx(0.69 * 39.564 + 0.31 * 19.713)
    assert (weighted["corrected"], weighted["deviation"], weighted["passed"]) == (None,) * 3


@pytest.mark.parametrize(("stated", "differs"), [("421 V", False), ("422 V", True)])
def test_the_supply_is_within_five_percent_of_the_guarantees(stated, differs):
    assert ("supply" in qualifications(edited(CLEAN, guarantee={"voltage": stated}))) is differs


def test_the_geometry_is_given_as_declared_and_as_tested():
    document = edited(CLEAN, guarantee={"geometry": "Vanes at 20°"})
    document["points"][0]["geometry"] = "Vanes at 21°"
    assert first_point(document)["geometry"] == {
        "declared": "Vanes at 20°",
        "tested": "Vanes at 21°",
    }


def test_a_points_own_instrument_replaces_the_tests_for_that_point_alone():
    document = case("contract/a-plate-per-point")
    document["points"][1]["instruments"] = [instrument("D2", "meter_differential", "100 Pa")]
    assert [point["verdict"] for point in evaluate(document).result()["points"]] == [
        "pass",
        "invalid",
    ]
    document["instruments"][-1]["accuracy"] = "100 Pa"
    document["points"][1]["instruments"][0]["accuracy"] = "5 Pa"
    assert [point["verdict"] for point in evaluate(document).result()["points"]] == [
        "invalid",
        "pass",
    ]


def test_a_loss_grows_with_the_square_of_the_flow():
    loss = {"item": "check_valve", "status": "accounted", "value": "400 Pa"}
    point = first_point(edited(CLEAN, checklist=[loss | {"at_flow": "15.2976 m3/min"}]), "si")
    assert point["adapted_guarantee"]["outlet_pressure"]["value"] == pytest.approx(158.5 + 1.6)
    motor = {"item": "main_drive_motor", "status": "accounted", "value": "95 %"}
    wrong = edited(CLEAN, checklist=[motor | {"at_flow": "10 cfm"}])
    assert list(faults(wrong)) == ["checklist.0.at_flow"]


@pytest.mark.parametrize(
    ("quantity", "accuracy", "reading", "error"),
    [
        ("power", "±(0.1 % of reading + 0.05 % of range)", 40e3, 40 + 100),
        ("power", "1e+2 W+0.1 %", 40e3, 100 + 40),
        ("power", "+0.1 %", 40e3, 40),
        ("outlet_temperature", "0.1 % + 0.3 degC", 373.15, 0.1 + 0.3),
        ("outlet_temperature", "0.1 % + 0.54 degF", 373.15, (0.212 + 0.54) / 1.8),
        ("relative_humidity", "1 % + 2 % rdg", 0.5, 0.01 + 0.01),
    ],
)
def test_the_two_parts_of_an_accuracy_add(quantity, accuracy, reading, error):
    scale = {"range_high": "200 kW"} if quantity == "power" else {}
    built = validate(Instrument, instrument("X", quantity, accuracy, **scale)).build()
    assert built.channels[quantity].error(reading) == pytest.approx(error)


@pytest.mark.parametrize("accuracy", ["0.1 % +", "0.1 % + 3 psi", "0.1 % + 0.1 % + 0.1 %"])
def test_a_faulty_part_of_an_accuracy_is_refused(accuracy):
    document = edited(CLEAN, instruments=[instrument("W", "power", accuracy)])
    assert list(faults(document)) == ["instruments.0.accuracy"]


@pytest.mark.parametrize(
    ("accuracy", "top"), [("±1 dB", "130 dB(A)"), ("5 %", "20 mm/s RMS"), ("0.1 mm/s + 2 %", None)]
)
def test_a_sound_or_vibration_meter_is_an_instrument_but_fits_no_channel(accuracy, top):
    document = edited(CLEAN, instruments=[instrument("S1", "", accuracy, range_high=top)])
    assert first_point(document)["verdict"] == "pass"
    document["instruments"][0]["measures"] = ["speed"]
    assert len(faults(document)) == 1
