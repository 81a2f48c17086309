import json
import re
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from blowerlab.bench import rules
from blowerlab.bench.models import Point, Test
from blowerlab.equipment.instruments import save_calibration
from blowerlab.equipment.models import Calibration, Stand
from reports.demo import equipment, five_points
from tests.factories import case, make_customer, make_package, make_test

CONDITIONS = {
    "inlet_pressure": "14.5 psia",
    "inlet_temperature": "68 °F",
    "relative_humidity": "50 %",
    "outlet_pressure": "8 psig",
    "stated_as": "power",
}
DUTY = {"flow": "3000 cfm", "power": "101.8 kW", "speed": "20500 rpm"}


@pytest.fixture
def empty(technician, customer):
    return rules.create_test(technician, package=make_package(customer))


def test_a_guarantee_may_state_specific_energy_and_standard_flow(browser, empty):
    typed = {**CONDITIONS, **DUTY, "name": "Design", "stated_as": "specific_energy"}
    typed |= {"specific_energy": "3.40", "specific_energy_unit": "kW/100cfm", "flow": "2950 scfm"}
    browser.post(reverse("bench:new-point", args=[empty.pk]), typed)
    guarantee = Point.objects.get().guarantee
    assert (guarantee["specific_energy"], guarantee["flow"]) == ("3.40 kW/100cfm", "2950 scfm")
    assert "power" not in guarantee


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("power", "plenty", "not a number"),
        ("power", "101.8 psia", "power"),
        ("relative_humidity", "120 %", "100"),
        ("outlet_pressure", "7.5 psia", "psig"),
    ],
)
def test_a_faulty_guarantee_is_explained_and_kept(browser, empty, field, typed, cause):
    data = {**CONDITIONS, **DUTY, "name": "Design", field: typed}
    response = browser.post(reverse("bench:new-point", args=[empty.pk]), data)
    assert list(response.context["form"].errors) == [field]
    assert cause in response.context["form"].errors[field][0]
    assert all(f'value="{text}"' in response.text for text in data.values())
    assert not Point.objects.exists()


def test_five_flows_are_spread_evenly_and_added(browser, empty):
    address = reverse("bench:spread", args=[empty.pk])
    ends = {"0_flow": "1800 cfm", "4_flow": "3000 cfm"}
    page = browser.post(address, {**CONDITIONS, **ends, "spread": ""}).text
    assert all(f'value="{flow}"' in page for flow in (2100, 2400, 2700, "8 psig"))
    assert "is required" not in page
    rows = {f"{index}_{name}": text for index in range(5) for name, text in DUTY.items()}
    refused = browser.post(address, {**CONDITIONS, **rows, "3_power": "1 kW"})
    assert list(refused.context["form"].errors) == ["3_power"]
    browser.post(address, {**CONDITIONS, **rows})
    assert empty.points.count() == 5


def test_a_new_test_copies_the_guarantee_of_the_same_model(browser, draft, customer):
    address = reverse("bench:new-test", args=[make_package(customer).pk])
    form = browser.get(address, {"copy": draft.package_id}).context["form"]
    assert form.initial["copy_from"] == draft
    browser.post(address, {"basis": "site", "copy_from": draft.pk})
    copy = Test.objects.exclude(pk=draft.pk).get().points.get()
    assert copy.guarantee == draft.points.get().guarantee
    assert not copy.sets.exists()


def test_a_new_test_proposes_the_only_stand(browser, customer):
    address = reverse("bench:new-test", args=[make_package(customer).pk])
    only = Stand.objects.create(name="Stand 1")
    assert browser.get(address).context["form"]["stand"].value() == only.pk
    Stand.objects.create(name="Stand 2")
    assert browser.get(address).context["form"]["stand"].value() is None


def test_a_one_sided_tolerance_is_set_and_a_stale_form_is_told(browser, draft):
    address = reverse("bench:details", args=[draft.pk])
    opened = re.search(r'name="opened" value="(.*?)"', browser.get(address).text)[1]
    data = {"basis": "site", "flow_lower": "0 %", "flow_upper_open": "on"}
    data |= {"opened": opened, "reason": "The contract says so"}
    browser.post(address, data)
    assert Test.objects.get().tolerances == {"flow": {"lower": "0 %", "upper": None}}
    stale = browser.post(address, {**data, "title": "Mine"})
    assert "Someone changed this" in stale.text
    assert 'value="Mine"' in stale.text
    assert Test.objects.get().title == ""


def test_an_agreed_deviation_makes_the_point_valid(browser, technician, customer):
    test = make_test(technician, customer, "bl300-unsteady-power")
    address = reverse("bench:deviation", args=[test.pk, test.points.get().pk, "fluctuation_power"])
    agreement = {"reason": "Weak supply", "agreed_by": "Demo Witness", "agreed_on": "2026-03-13"}
    assert "Demo Witness" in browser.post(address, agreement, follow=True).text
    assert Test.objects.get().verdict == "pass"
    browser.post(address, {"withdraw": ""})
    assert Test.objects.get().verdict == "invalid"


def test_the_list_finds_tests_by_words_and_verdict(browser, technician, customer):
    passing = make_test(technician, customer, serial_number="Ü-77", order_number="PO 4711")
    failing = make_test(technician, customer, "bl300-pressure-just-low")

    def found(**query):
        return browser.get(reverse("bench:tests"), query).context["page"].rows

    assert found(q="4711 ü-77") == [passing]
    assert found(q="77 po") == [passing]
    assert found(q="ks") == []  # only the end of “Works”
    assert found(verdict="fail") == [failing]
    assert found(q="water", page="x") == [failing, passing]
    assert found(q="nothing\0") == []


@pytest.mark.parametrize("typed", ["österreich", "ÖSTERREICH", "o\u0308sterreich", "STRASSE"])
def test_the_search_knows_every_case_and_spelling(typed, browser, technician):
    test = make_test(technician, make_customer(name="Beispielwerk Österreich, Musterstraße"))
    assert browser.get(reverse("bench:tests"), {"q": typed}).context["page"].rows == [test]


def test_an_earlier_test_is_offered_under_the_labs_date(browser, draft, customer):
    Test.objects.update(tested_on=None, created_at=datetime(2026, 3, 14, 2, tzinfo=UTC))
    page = browser.get(reverse("bench:new-test", args=[make_package(customer).pk])).text
    assert f"{draft.package.serial_number}, 2026-03-13" in page  # 21:00 in Chicago


def test_a_file_is_imported_and_exported_in_the_browser(browser, customer):
    def upload(name):
        file = SimpleUploadedFile("test.json", json.dumps(case(name)).encode())
        return browser.post(reverse("bench:import"), {"customer": customer.pk, "file": file})

    assert "points.0.readings.0.speed" in upload("bl300-refused-ambiguous-comma").text
    upload("bl300-lobe-metric-gauge")
    exported = browser.get(reverse("bench:export", args=[Test.objects.get().pk]))
    assert json.loads(exported.getvalue())["points"][0]["guarantee"]["power"] == "17.5 kW"


def test_a_draft_study_can_be_removed(browser, technician, customer):
    study = make_test(technician, customer, "impeller")
    address = reverse("bench:remove-test", args=[study.pk])
    assert address in browser.get(study.get_absolute_url()).text
    browser.post(address)
    assert not Test.objects.exists()


def test_the_guidance_follows_a_corrected_calibration(browser, technician, customer):
    test = five_points.run_test(technician, customer, equipment.set_up_stand(technician))
    address = reverse("bench:guidance", args=[test.pk, test.points.first().pk])
    assert "was due for calibration" not in browser.get(address).text
    calibration = Calibration.objects.get(instrument__tag="BA-01")
    calibration.due_on = calibration.calibrated_on + timedelta(days=1)
    save_calibration(technician, calibration)
    assert "was due for calibration" in browser.get(address).text
