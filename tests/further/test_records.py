"""A further test from its form or the API to the report."""

import re
from datetime import date

import pytest
from django.core.files.base import ContentFile

from blowerlab.accounts.models import User
from blowerlab.bench.results import document_of, result_of
from blowerlab.bench.rules import can_delete, create_test, delete_test
from blowerlab.core.errors import RefusedError
from blowerlab.further import plans
from blowerlab.further.attachments import attach, detach
from blowerlab.further.models import FurtherTest
from blowerlab.further.rules import remove_further_test, save_further_test
from calculations.errors import InputError
from reports import feed, review
from reports.snapshots import read_file
from tests import factories
from tests.api.calling import client_with_token, problem
from tests.equipment.builders import make_instrument, picture
from tests.reports.issuing import approve_test, issue_test
from tests.reports.pdf.reading import parts

LIMIT = {"name": "At 1 m", "unit": "dB(A)", "upper": "85"}
LOUD = {**LIMIT, "value": "86.0"}


@pytest.fixture
def sound(draft, technician):
    return save_further_test(technician, draft, None, name="Sound", method="Mean.", values=[LIMIT])


@pytest.fixture
def empty(technician, customer):
    return create_test(technician, package=factories.make_package(customer))


def row(number, **cells):
    return {f"values_{number}_{column}": text for column, text in cells.items()}


def test_the_form_takes_a_decimal_comma_and_marks_a_faulty_cell(draft, technician, client_of):
    User.objects.update(decimal_mark=",")
    client, address = client_of(technician), f"/tests/{draft.pk}/further/new/"
    typed = {"name": "Vibration", "other_instruments": "Demo analyser\r\n"}
    typed |= row(0, name="Drive end", unit="mm/s", upper="4,5", value="2,80")
    typed |= row(2, name="Free end", unit="", upper="4,5")
    form = client.post(address, typed).context["form"]
    assert list(form.errors) == ["values_2_unit"]
    assert form["values_0_value"].value() == "2,80"
    assert client.post(address, typed | row(2, unit="mm/s")).status_code == 302
    [further] = document_of(draft)["further_tests"]
    assert further["instruments"] == [{"id": "Demo analyser"}]
    assert [(one["upper"], one.get("value")) for one in further["values"]] == [
        ("4.5", "2.80"),
        ("4.5", None),
    ]
    page = client.get(draft.get_absolute_url()).text
    assert "2,80 mm/s" in page
    assert "Values are missing" in page


def test_a_stale_form_does_not_undo_a_colleagues_value(sound, draft, technician, client_of):
    client = client_of(technician)
    opened = re.search(r'"opened" value="(.*?)"', client.get(sound.get_absolute_url()).text)[1]
    save_further_test(technician, draft, sound, values=[LOUD])
    stale = {"opened": opened, "name": "Sound", "method": "Other.", **row(0, **LIMIT)}
    assert "Measured 1 is now “86.0”" in client.post(sound.get_absolute_url(), stale).text
    assert FurtherTest.objects.get().values == [LOUD]


def test_a_limit_that_moves_after_the_measurement_is_shown(
    sound, draft, technician, reviewer, client_of
):
    save_further_test(technician, draft, sound, values=[{**LIMIT, "upper": "84"}])
    save_further_test(technician, draft, sound, values=[LOUD])
    assert FurtherTest.objects.get().corrections == []
    save_further_test(technician, draft, sound, values=[{**LOUD, "upper": "87"}])
    client_of(technician).post(f"/review/{draft.pk}/submit/")
    page = client_of(reviewer).get(f"/review/{draft.pk}/").text
    assert "At 1 m: upper limit: <del>85</del> → 87" in page
    printed = parts(issue_test(draft, reviewer, render=False).snapshot())["further"]
    assert f"At 1 m: upper limit: from 85 to 87, by {technician.name}." in printed


def test_whoever_measured_does_not_approve(sound, draft, reviewer):
    save_further_test(reviewer, draft, sound, values=[LOUD])
    with pytest.raises(RefusedError, match="another reviewer"):
        approve_test(draft, reviewer)


def test_it_reaches_the_report_the_portal_and_the_mail(
    sound, draft, technician, reviewer, customer_user, client_of, mailoutbox
):
    meter = make_instrument()
    meter.calibrations.create(
        calibrated_on=date(2026, 1, 1), due_on=date(2027, 1, 1), certificate=picture()
    )
    measured = {"values": [LOUD], "instruments": [meter], "tested_on": date(2026, 3, 14)}
    save_further_test(technician, draft, sound, **measured)
    spectrum = attach(technician, sound, ContentFile(b"Hz,dB\n63,71\n", "spectrum.csv"))
    report = issue_test(draft, reviewer, render=False)
    assert report.verdict == "pass"
    feed.send_notices()
    portal = client_of(customer_user)
    assert "Sound: limit not met" in portal.get("/reports/").text
    for text in (portal.get(report.get_absolute_url()).text, mailoutbox[0].body):
        assert "86.0 dB(A), where the contract asks for at most 85 dB(A)" in text
    with pytest.raises(RefusedError):
        save_further_test(technician, draft, sound, values=[LIMIT])

    review.revise(reviewer, draft, "The wrong spectrum.")
    detach(technician, spectrum)
    snapshot = report.snapshot()
    assert [one.instrument for one in snapshot.certificates] == [meter.tag]
    assert [read_file(one.file.name) for one in snapshot.further_files] == [b"Hz,dB\n63,71\n"]


def test_an_attachment_is_checked(sound, technician):
    for name, content in (("a.pdf", b"%PDF-torn"), ("a.exe", b"MZ"), ("a.csv", b"")):
        with pytest.raises(InputError):
            attach(technician, sound, ContentFile(content, name))
    assert attach(technician, sound, picture()) == attach(technician, sound, picture())


def test_a_copy_has_the_plan_and_nothing_measured(sound, draft, empty, technician):
    meter = make_instrument()
    save_further_test(technician, draft, sound, values=[LOUD], instruments=[meter], notes="Loud.")
    attach(technician, sound, picture())
    plans.take_plans(technician, empty, plans.plans_of(draft))
    [copy] = document_of(empty)["further_tests"]
    assert [one["id"] for one in copy.pop("instruments")] == [meter.tag]
    assert copy == {"name": "Sound", "method": "Mean.", "values": [LIMIT]}
    assert plans.plans_of(empty) == plans.plans_of(draft)
    delete_test(technician, empty)  # a plan alone does not keep a test


def test_a_changed_plan_leaves_what_was_measured(empty, technician):
    plans.take_plans(technician, empty, [{"name": name, "values": [LIMIT]} for name in "ABC"])
    measured = save_further_test(technician, empty, empty.further_tests.first(), values=[LOUD])
    tighter = [{**LIMIT, "upper": "80"}]
    plans.take_plans(technician, empty, [{"name": name, "values": tighter} for name in "AB"])
    assert list(empty.further_tests.values_list("name", "values")) == [
        ("A", [LOUD]),
        ("B", tighter),
    ]
    assert not can_delete(empty)
    with pytest.raises(RefusedError, match="stays on record"):
        remove_further_test(technician, measured)


def test_a_test_file_brings_its_further_tests(sound, draft, technician, customer):
    save_further_test(technician, draft, sound, values=[LOUD], instruments=[make_instrument()])
    again = factories.make_test(technician, customer, document_of(draft))
    assert document_of(again)["further_tests"] == document_of(draft)["further_tests"]
    assert result_of(again, "si")["further_tests"][0]["outcome"] == "not_met"


def test_the_api(draft, administrator, technician):
    erp, address = client_with_token(administrator, can_write=True), f"tests/{draft.pk}/"
    listed = f"{address}further-tests/"
    made = erp.create(listed, {"name": "Sound", "values": [{**LIMIT, "upper": 85}]})
    assert made["values"] == [LIMIT]
    own = f"{listed}{made['id']}/"
    for body, field in (
        ({"values": [{**LIMIT, "value": "loud"}]}, "values.0.value"),
        ({"values": [LIMIT, LIMIT]}, "values.1.name"),
        ({"values": []}, "values"),
        ({"other_instruments": "meter"}, "other_instruments"),
    ):
        assert list(problem(erp.patch(own, body), 422, "invalid")) == [field]
    problem(erp.patch(own, {"notes": "Late."}, headers={"If-Match": '"1"'}), 412, "stale")
    assert erp.patch(own, {"values": [LOUD]}).json()["tested_on"]
    assert erp.read(f"{address}result/")["further_tests"][0]["outcome"] == "not_met"
    attach(technician, FurtherTest.objects.get(), ContentFile(b"63,71", "spectrum.csv"))
    assert erp.get(erp.read(own)["attachments"][0]["url"]).getvalue() == b"63,71"
    problem(erp.delete(own), 409, "refused")
