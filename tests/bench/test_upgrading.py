"""What an upgrade does to stored tests: their edition of the rules, and a study's editors."""

from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command

from blowerlab.bench import rules, workflow
from blowerlab.bench.models import ApprovedResult, Method, Test
from blowerlab.bench.results import document_of, result_of
from blowerlab.core.history import events_of
from calculations.bl300.evaluation import AcceptanceTest
from calculations.editions import NEWEST
from calculations.methods import METHODS
from tests.factories import case, make_test, make_user
from tests.reports.issuing import approve_test


@pytest.fixture
def stricter_rules(monkeypatch):
    """Call it, and the newest edition fails every test."""

    def result(self, units="si", original=AcceptanceTest.result):
        found = original(self, units)
        return found | {"verdict": "fail"} if self.setup.rules == NEWEST else found

    return lambda: monkeypatch.setattr(AcceptanceTest, "result", result)


def upgrade():
    Test.objects.update(rules=1)
    call_command("migrate", verbosity=0)


def test_an_open_test_takes_the_newest_rules_and_its_history_says_so(draft, stricter_rules):
    stricter_rules()
    upgrade()
    draft.refresh_from_db()
    assert (draft.rules, draft.verdict) == (NEWEST, "fail")
    event = events_of(draft).first()
    assert event.action == f"Edition {NEWEST} of the rules replaced edition 1"
    assert (event.user, event.changes) == (None, [["verdict", "pass", "fail"]])
    call_command("migrate", verbosity=0)
    assert (events_of(draft).first(), Test.objects.get().version) == (event, draft.version)


def test_an_unchanged_verdict_gets_no_line(draft):
    last = events_of(draft).first()
    upgrade()
    assert (Test.objects.get().rules, events_of(draft).first()) == (NEWEST, last)


def test_an_approved_test_keeps_its_edition_until_it_is_reopened(draft, reviewer, stricter_rules):
    approve_test(draft, reviewer)
    assert Test.objects.get().rules == document_of(Test.objects.get())["rules"] == NEWEST
    stored = ApprovedResult.objects.get()
    for part in (stored.test_file, *stored.results.values()):
        del part["rules"]  # as 1.0.0 stored them
    stored.save()
    stricter_rules()
    upgrade()
    test = Test.objects.get()
    assert (test.rules, test.verdict) == (1, "pass")
    assert document_of(test)["rules"] == result_of(test, "si")["rules"] == 1
    workflow.move(test, "approved", "returned")
    assert (document_of(test)["rules"], test.verdict) == (NEWEST, "fail")
    assert events_of(test).first().changes == [["verdict", "pass", "fail"]]


@pytest.mark.parametrize("name", ["bl300-example-1-dynamic", "fan-conversion"])
def test_an_imported_file_becomes_a_draft_under_the_newest_rules(name, technician, customer):
    test = make_test(technician, customer, case(name) | {"rules": 1})
    assert document_of(test)["rules"] == NEWEST


def test_a_studys_editors_are_stored_and_those_of_old_studies_recovered(technician, customer):
    study = make_test(technician, customer, "fan-conversion")
    editor, onlooker = make_user("reviewer"), make_user("reviewer")
    rules.update_test(editor, study, notes="Checked the inputs")
    rules.update_test(onlooker, study, notes="Checked the inputs")  # no change
    workflow.submit(onlooker, study)
    assert set(workflow.technicians_of(study)) == {technician, editor}

    study.edited_by.clear()
    assert set(workflow.technicians_of(study)) == {technician}
    import_module("blowerlab.bench.migrations.0004_editors_of_studies").from_history(apps, None)
    assert set(workflow.technicians_of(study)) == {technician, editor}


def test_the_stored_methods_are_the_registrys():
    assert Method.choices == [(method.name, method.label) for method in METHODS.values()]
