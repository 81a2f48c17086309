"""Customers, packages and instruments."""

import pytest

from blowerlab.bench.models import Test
from blowerlab.core.history import events_of
from blowerlab.equipment.models import Package
from tests import factories
from tests.api.calling import GUARANTEE, NAMEPLATE, new_package, problem

GAUGE = {"tag": "P-1", "name": "Gauge", "accuracy": "0.25 %FS", "range_low": "0 psig"}
CALIBRATION = {"calibrated_on": "2020-01-10", "due_on": "2021-01-10"}


def test_a_customer_is_added_found_and_changed(erp):
    response = erp.post("customers/", {"name": "Example Mill", "external_id": "C-7"})
    assert response.status_code == 201
    assert erp.read(response["Location"]) == response.json()
    assert erp.ids("customers/", external_id="C-7") == [response.json()["id"]]
    changed = erp.patch(response["Location"], {"address": "3 Example Way"}).json()
    assert (changed["name"], changed["address"]) == ("Example Mill", "3 Example Way")


def test_a_package_with_points_starts_its_draft_test(erp, customer):
    tolerances = {"flow": {"lower": "-2 %", "upper": None}}
    made = erp.create("packages/", new_package(customer, basis="site", tolerances=tolerances))
    test = erp.read(f"tests/{made['tests'][0]['id']}/", units="us")
    assert (test["status"], test["verdict"], test["basis"]) == ("draft", "incomplete", "site")
    assert test["tolerances"] == {"flow": {"lower": {"value": -2, "unit": "%"}, "upper": None}}
    assert test["points"][0]["guarantee"]["flow"] == {"value": 3000, "unit": "cfm"}
    assert made["impeller_diameter"] == {"value": pytest.approx(0.8333 * 304.8), "unit": "mm"}
    assert {event.token_name for event in events_of(Test.objects.get())} == {"Example ERP"}


def test_a_package_without_points_starts_none(erp, customer):
    assert erp.create("packages/", new_package(customer, points=[]))["tests"] == []


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"points": [{"guarantee": {**GUARANTEE, "flow": "3 kW"}}]}, "points.0.guarantee.flow"),
        ({"points": [{"guarantee": GUARANTEE}, {"guarantee": 3}]}, "points.1.guarantee"),
        ({"points": [{"guarantee": GUARANTEE, "nam": "A"}]}, "points.0.nam"),
        ({"checklist": [{"item": "roof", "status": "included"}]}, "checklist.0.item"),
        ({"tolerances": {"flow": {"lower": "5 %"}}}, "tolerances.flow.lower"),
        ({"points": [], "basis": "site"}, "basis"),
        ({"kind": "positive_displacement"}, "volume_ratio"),
        ({"impeller_diameter": "10 kW"}, "impeller_diameter"),
        ({"rated_voltage": ["460 V"]}, "rated_voltage"),
        ({"serial_number": "a\0b"}, "serial_number"),
        ({"serialnumber": "SN-2"}, "serialnumber"),
        ({"customer": "7"}, "customer"),
    ],
)
def test_a_faulty_package_is_named_and_leaves_nothing(erp, customer, fields, field):
    response = erp.post("packages/", {**new_package(customer), **fields})
    assert field in problem(response, 422, "invalid")
    assert not Package.objects.exists()


def test_a_package_needs_its_customer(erp):
    response = erp.post("packages/", {**NAMEPLATE, "serial_number": "SN-1"})
    assert list(problem(response, 422, "invalid")) == ["customer"]


def test_quantities_are_taken_in_each_spelling_and_stored_as_entered(erp, customer):
    spelled = {"volume_ratio": "1,5", "rated_voltage": {"value": "460.0", "unit": "volt"}}
    erp.create("packages/", new_package(customer, kind="positive_displacement", **spelled))
    package = Package.objects.get()
    assert (package.volume_ratio, package.rated_voltage) == (1.5, "460.0 V")


def test_a_checklist_that_was_read_can_be_written_back(erp, customer):
    loss = {"item": "process_air_filter", "status": "accounted", "value": "2 mbar"}
    made = erp.create(
        "packages/", new_package(customer, checklist=factories.full_checklist([loss]))
    )
    [stated] = [entry for entry in made["checklist"] if entry["value"]]
    assert stated["value"] == {"value": pytest.approx(200), "unit": "Pa"}
    changed = erp.patch(f"packages/{made['id']}/", {"checklist": made["checklist"]})
    assert changed.json()["checklist"] == made["checklist"]


def test_a_change_with_a_faulty_checklist_changes_nothing(erp, customer):
    package = factories.make_package(customer)
    response = erp.patch(f"packages/{package.pk}/", {"model": "EX 2", "checklist": [{}]})
    assert "checklist.0.item" in problem(response, 422, "invalid")
    assert Package.objects.get().model == "EX 100"


def test_an_instrument_is_registered_and_calibrated(erp):
    made = erp.create("instruments/", {**GAUGE, "range_high": {"value": 1, "unit": "barg"}})
    assert made["range_high"] == {"value": pytest.approx(100), "unit": "kPa(g)"}
    assert made["standing"] == "uncalibrated"
    address = f"instruments/{made['id']}/"
    added = erp.post(f"{address}calibrations/", CALIBRATION)
    assert erp.patch(added["Location"], {"laboratory": "Example Metrology"}).status_code == 200
    instrument = erp.read(address)
    assert instrument["standing"] == "overdue"
    assert [one["laboratory"] for one in instrument["calibrations"]] == ["Example Metrology"]
    assert erp.patch(address, {"retired": True}).json()["standing"] == "retired"


def test_the_registers_rules_hold(erp):
    assert "range_high" in problem(erp.post("instruments/", GAUGE), 422, "invalid")
    made = erp.create("instruments/", {**GAUGE, "accuracy": "0.1 %"})
    again = erp.post("instruments/", {**GAUGE, "accuracy": "0.2 %"})
    assert problem(again, 422, "invalid") == {"tag": "Another instrument has this tag."}
    backwards = {**CALIBRATION, "due_on": "2019-01-01"}
    response = erp.post(f"instruments/{made['id']}/calibrations/", backwards)
    assert "due_on" in problem(response, 422, "invalid")
