"""The result from remembered batches of sets, against an evaluation of the whole test file."""

import random
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from blowerlab.bench import batches
from blowerlab.bench.cells import Edit, save_cells
from blowerlab.bench.models import Test
from blowerlab.bench.readings import add_reading_sets, restore, strike_out
from blowerlab.bench.results import result_of
from blowerlab.bench.standing import Standing
from tests.calculations.documents import full_test
from tests.factories import make_test

START = datetime(2026, 3, 13, 15, tzinfo=UTC)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "SETS_PER_BATCH", 4)


def timed(reading, count):
    scatter = random.Random(count)
    return [
        {
            **reading,
            "duration": None,  # as typed, so that it can be edited
            "time": (START + timedelta(minutes=minute)).isoformat(),
            "power": f"{scatter.gauss(97.7, 0.1):.4f} kW",
        }
        for minute in range(count)
    ]


def assert_as_a_whole(test, lab):
    evaluation, _ = Standing.of(test, lab).evaluate()
    assert evaluation.result("us") == result_of(test, "us")


def verdict(test, lab):
    return Standing.of(test, lab).verdict()


def test_the_result_is_the_whole_files_to_the_last_digit(technician, customer, lab):
    document = full_test()
    readings = document["points"][0]["readings"] = timed(document["points"][0]["readings"][0], 14)
    readings[5]["meter_differential"] = "1 Pa"  # below the orifice's range, in one batch only
    test = make_test(technician, customer, document)
    point = test.points.first()
    assert_as_a_whole(test, lab)
    second = point.sets.get(run="main", position=2)
    strike_out(technician, second, "Still warming up", through=9)
    assert_as_a_whole(test, lab)
    restore(technician, second)
    edit = Edit("97.1 kW", was=second.values["power"][0])
    save_cells(technician, point, "main", second.pk, {"power.0": edit}, START.date())
    save_cells(technician, point, "main", uuid4(), {"power.0": Edit("97 kW")}, START.date())
    assert_as_a_whole(test, lab)


def test_a_two_speed_test_is_the_whole_files_too(technician, customer, lab):
    assert_as_a_whole(make_test(technician, customer, "bl300-example-3-two-speed"), lab)


def test_a_change_fetches_only_its_own_batch(point, reading, technician, lab):
    sets = add_reading_sets(technician, point, timed(reading, 14))
    sets[5].save()
    with CaptureQueriesContext(connection) as queries:
        verdict(point.test, lab)
    [fetch] = [one["sql"] for one in queries if '"bench_readingset"."values"' in one["sql"]]
    assert "BETWEEN 4 AND 7" in fetch


@pytest.mark.parametrize("way", ["save", "save some fields", "update", "bulk_update"])
def test_no_way_of_writing_a_set_goes_unnoticed(way, draft, lab):
    sets = draft.points.get().sets
    assert verdict(draft, lab) == "pass"
    one = sets.get()
    one.values["power"] = ["120 kW"]  # 23 % more than the example's
    {
        "save": one.save,
        "save some fields": lambda: one.save(update_fields=["values"]),
        "update": lambda: sets.update(values=one.values),
        "bulk_update": lambda: sets.bulk_update([one], ["values"]),
    }[way]()
    assert verdict(draft, lab) == "fail"


def test_a_change_that_was_rolled_back_leaves_no_trace(draft, technician, lab):
    point = draft.points.get()

    def save_power(text):
        edits = {"power.0": Edit(text, was="97.7 kW")}
        save_cells(technician, point, "main", point.sets.get().pk, edits, START.date())
        return Test.objects.get().verdict

    with transaction.atomic():
        assert save_power("120 kW") == "fail"
        transaction.set_rollback(True)
    assert verdict(draft, lab) == "pass"
    assert save_power("97.6 kW") == "pass"


def test_a_drive_run_on_a_displacement_machine_leaves_no_verdict(technician, customer):
    test = make_test(technician, customer, "bl300-example-3-two-speed")
    assert test.verdict == "pass"
    test.package.kind, test.package.impeller_diameter = "positive_displacement", ""
    test.package.save()
    assert Test.objects.get().verdict == "incomplete"
