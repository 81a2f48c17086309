"""A guarantee that changes after its first set qualifies the verdict, by every way in."""

import pytest
from django.core.management import call_command
from django.urls import reverse

from blowerlab.bench import points, rules, workflow
from blowerlab.bench.models import Point, Test
from blowerlab.bench.readings import add_reading_sets
from blowerlab.core import history
from blowerlab.equipment.packages import save_checklist, save_package
from calculations.errors import InputError
from tests.api.calling import client_with_token
from tests.equipment.builders import refused_at, untouched
from tests.factories import full_checklist, make_test
from tests.reports.issuing import approve_test

FILTER = {"item": "process_air_filter", "status": "accounted", "value": "0.1 psi"}


def noted(test):
    entries = Point.objects.filter(test=test).first().guarantee_changes
    return [(one["what"], one.get("old"), one.get("new"), one.get("reason")) for one in entries]


def is_qualified(test):
    caveats = Test.objects.get(pk=test.pk).headline["caveats"]
    return "guarantee_changed" in [one["id"] for one in caveats]


def test_the_page_asks_why_and_the_verdict_says_so(browser, draft):
    address = reverse("bench:edit-point", args=[draft.pk, draft.points.get().pk])
    data = untouched(browser.get(address).context["form"]) | {"speed": "20400"}
    refused = browser.post(address, data)
    assert list(refused.context["form"].errors) == ["reason"]
    assert 'value="20400"' in refused.text
    assert not is_qualified(draft)
    browser.post(address, data | {"reason": "The maker's letter"})
    assert noted(draft) == [("The declared speed", "20500 rpm", "20400 rpm", "The maker's letter")]
    assert "from 20500 rpm to 20400 rpm" in browser.get(draft.get_absolute_url()).text
    assert is_qualified(draft)


def test_a_point_that_states_only_the_barometer_can_be_changed(browser, technician, point):
    guarantee = dict(point.guarantee)
    guarantee["barometric_pressure"] = guarantee.pop("inlet_pressure")
    points.update_point(technician, point, name="", guarantee=guarantee)
    address = reverse("bench:edit-point", args=[point.test_id, point.pk])
    data = untouched(browser.get(address).context["form"]) | {"speed": "20400"}
    refused = browser.post(address, data | {"barometric_pressure": ""})
    assert refused.context["form"].errors == {
        "inlet_pressure": ["Give the inlet pressure, or the barometric pressure."]
    }
    assert browser.post(address, data).status_code == 302
    assert Point.objects.get(pk=point.pk).guarantee == guarantee | {"speed": "20400 rpm"}


def test_a_change_before_the_first_set_needs_no_reason(technician, point):
    guarantee = point.guarantee | {"speed": "20400 rpm"}
    points.update_point(technician, point, name="", guarantee=guarantee, reason="")
    rules.update_test(technician, point.test, tolerances={"flow": {"lower": "-9 %"}}, reason="")
    save_checklist(technician, point.test.package, full_checklist([FILTER]), reason="")
    assert noted(point.test) == []


def test_a_new_name_or_unit_is_no_change(administrator, draft):
    erp = client_with_token(administrator, can_write=True)
    address = f"tests/{draft.pk}/points/{draft.points.get().pk}/"
    in_si = erp.read(address)["guarantee"]
    assert erp.patch(address, {"name": "Full", "guarantee": in_si}).status_code == 200
    assert noted(draft) == []


def test_the_api_needs_no_reason_and_keeps_one(administrator, draft):
    erp = client_with_token(administrator, can_write=True)
    point = draft.points.get()
    guarantee = point.guarantee | {"power": "105 kW"}
    erp.patch(f"tests/{draft.pk}/points/{point.pk}/", {"guarantee": guarantee})
    erp.patch(f"packages/{draft.package_id}/", {"checklist": [FILTER], "reason": "No filter"})
    band = {"flow": {"upper": None}}
    answer = erp.patch(f"tests/{draft.pk}/", {"tolerances": band, "reason": "Addendum"}).json()
    assert noted(draft)[0][1:] == ("101.8 kW", "105 kW", None)
    assert ("included", "accounted for, 0.1 psi", "No filter") in [one[1:] for one in noted(draft)]
    assert noted(draft)[-1] == ("The upper limit of the flow", "Table 4's", "no limit", "Addendum")
    messages = " ".join(one["message"] for one in answer["headline"]["caveats"])
    assert "No reason was given" in messages
    assert "Addendum" in messages


def test_the_set_up_page_asks_only_if_the_terms_change(browser, draft):
    address = reverse("bench:details", args=[draft.pk])
    data = untouched(browser.get(address).context["form"])
    assert browser.post(address, data | {"condition": "New"}).status_code == 302
    data |= {"condition": "New", "standard_conditions_pressure": "14.7 psia"}
    assert len(browser.post(address, data).context["form"].errors) == 2
    data |= {"standard_conditions_temperature": "60 degF"}
    data |= {"standard_conditions_relative_humidity": "0 %"}
    assert list(browser.post(address, data).context["form"].errors) == ["reason"]
    assert Test.objects.get().standard_conditions == {}
    browser.post(address, data | {"reason": "Section 2.1"})
    assert noted(draft)[0][1:] == ("the usual one", "14.7 psia, 60 °F, 0 %", "Section 2.1")


def test_the_schedule_is_all_or_none_and_asks_why(technician, draft):
    point = draft.points.get()
    kept = {"id": str(point.pk), "guarantee": point.guarantee, "weight": "60 %"}
    entries = [{"name": "Low", "guarantee": point.guarantee, "weight": "30 %"}, kept]
    with refused_at("1.weight", "90 %"):
        points.set_schedule(technician, draft, entries, reason="Addendum")
    entries[0]["weight"] = "40 %"
    with refused_at("reason"):
        points.set_schedule(technician, draft, entries, reason="")
    assert draft.points.count() == 1
    points.set_schedule(technician, draft, entries, reason="Addendum")
    stored = [(one.name, one.weight, len(one.guarantee_changes)) for one in draft.points.all()]
    assert stored == [("Low", "40 %", 0), (point.name, "60 %", 1)]


def test_a_checklist_may_be_stated_after_the_readings(technician, draft):
    package = draft.package
    type(package).objects.update(checklist=[])
    save_checklist(technician, package, full_checklist(), reason="")
    assert noted(draft) == []
    with refused_at("reason"):
        save_checklist(technician, package, full_checklist([FILTER]), reason="")


def test_the_kind_of_speed_counts_too(technician, draft):
    draft.package.variable_speed = False
    with pytest.raises(InputError):
        save_package(technician, draft.package, reason="")
    save_package(technician, draft.package, reason="It has no inverter")
    assert noted(draft) == [("“Variable speed”", "yes", "no", "It has no inverter")]


def test_a_reopened_test_notes_what_changed_while_it_was_approved(technician, reviewer, draft):
    approve_test(draft, reviewer)
    save_checklist(technician, draft.package, full_checklist([FILTER]), reason="")
    assert noted(draft) == []
    workflow.move(Test.objects.get(), "approved", "returned")
    assert noted(draft)[0][1:3] == ("included", "accounted for, 0.1 psi")
    assert is_qualified(draft)


def test_an_upgrade_finds_the_changes_in_the_history(technician, point, reading):
    test = point.test
    history.record(technician, test, "Changed the point “A”", [("flow", "2900 cfm", "3000 cfm")])
    add_reading_sets(technician, point, [reading])
    for subject, action, *changes in [  # as 1.0.0 wrote them
        (test, "Changed the point “A”", ("speed", "20000 rpm", "20500 rpm")),
        (test, "Changed the point “A”", ("speed", "1 rpm", "2 rpm")),  # a namesake
        (test, f"Changed the point “{point}”", ("name", "A", point.name)),
        (test, "Changed the details", ("tolerances: flow: lower", "", "-9 %"), ("place", "", "B")),
        (test.package, "Changed the checklist", ("Fan", "", "included")),
        (test.package, "Changed the checklist", ("Fan", "included", "accounted for, 1 kW, big")),
    ]:
        history.record(technician, subject, action, changes)
    Test.objects.update(rules=1)
    call_command("migrate", verbosity=0)
    assert noted(test) == [
        ("The declared speed", "20000 rpm", "20500 rpm", None),
        ("The lower limit of the flow", None, "-9 %", None),
        ("The checklist's item “Fan”", "included", "accounted for, 1 kW", None),
    ]
    assert is_qualified(test)


def test_an_export_carries_the_changes_into_an_import(browser, technician, customer, draft):
    rules.update_test(technician, draft, basis="site", reason="Misread")
    exported = browser.get(f"/api/v1/tests/{draft.pk}/test-file/").json()
    assert noted(make_test(technician, customer, exported)) == noted(draft) != []
