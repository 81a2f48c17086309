import json
import threading
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from blowerlab.bench import workflow
from blowerlab.bench.documents import set_entry
from blowerlab.bench.models import ReadingSet
from blowerlab.bench.readings import add_reading_sets, strike_out
from blowerlab.core import history
from tests.factories import make_user

AMBIENT = {
    "barometric_pressure.0": "14.20 psia",
    "inlet_temperature.0": "539.7 degR",
    "relative_humidity.0": "40 %",
}
LOAD = {
    "outlet_pressure.0": "7.5 psig",
    "mass_flow.0": "3.56 lb/s",
    "power.0": "97.7 kW",
    "speed.0": "20300 rpm",
}


@pytest.fixture
def save(client_of, technician, point):
    def post(cells, row=None, user=technician, day="2026-03-13"):
        edits = {
            key: edit if isinstance(edit, dict) else {"text": edit} for key, edit in cells.items()
        }
        return client_of(user).post(
            reverse("bench:save-row", args=[point.test_id, point.pk, row or uuid.uuid4()]),
            json.dumps({"run": "main", "day": day, "cells": edits}),
            content_type="application/json",
        )

    return post


def test_a_typed_row_is_stored_as_entered_and_judged(save, point):
    answer = save({**AMBIENT, **LOAD, "time": "9:50"}).json()
    stored = ReadingSet.objects.get()
    assert stored.values["barometric_pressure"] == ["14.20 psia"]
    assert stored.time == datetime(2026, 3, 13, 14, 50, tzinfo=UTC)  # Chicago is 5 h behind
    assert answer["cells"]["time"]["text"] == "2026-03-13 09:50:00"
    assert answer["needs"] == ""
    point.test.refresh_from_db()
    assert (point.test.verdict, str(point.test.tested_on)) == ("pass", "2026-03-13")


@pytest.mark.parametrize(
    ("mark", "typed", "stored"),
    [(".", "20,300", "20300"), (",", "20.300", "20300"), (",", "20300,50", "20300.50")],
)
def test_the_users_number_format_settles_a_comma(save, mark, typed, stored):
    user = make_user("technician", decimal_mark=mark)
    save({"speed.0": {"text": typed, "unit": "rpm"}}, user=user)
    assert ReadingSet.objects.get().values == {"speed": [f"{stored} rpm"]}


@pytest.mark.parametrize(
    ("cell", "typed", "cause"),
    [
        ("power.0", "lots", "not a number"),
        ("power.0", "97 psia", "power"),
        ("time", "25:00", "14:05"),
    ],
)
def test_an_unreadable_cell_is_named_and_the_others_are_saved(save, cell, typed, cause):
    answer = save({**AMBIENT, cell: typed}).json()
    assert cause in answer["unreadable"][cell]
    assert len(ReadingSet.objects.get().values) == 3


@pytest.mark.parametrize(
    ("cell", "typed", "cause"),
    [("outlet_pressure.0", "7.5 psia", "psig"), ("relative_humidity.0", "140 %", "100")],
)
def test_an_implausible_value_is_kept_but_does_not_count(save, point, cell, typed, cause):
    answer = save({**AMBIENT, **LOAD, cell: typed}).json()
    assert cause in answer["cells"][cell]["message"]
    assert answer["cells"][cell]["stored"] == typed
    point.test.refresh_from_db()
    assert point.test.verdict == "incomplete"
    assert workflow.obstacles(point.test) == [
        "Finish or strike out the unfinished sets of “Design”."
    ]


def test_a_time_that_the_clock_change_doubles_is_asked_about(save):
    answer = save({**AMBIENT, "time": "01:30"}, day="2026-11-01").json()
    assert "offset" in answer["unreadable"]["time"]
    save({"time": "01:30 -06:00"}, row=ReadingSet.objects.get().pk, day="2026-11-01")
    assert ReadingSet.objects.get().time == datetime(2026, 11, 1, 7, 30, tzinfo=UTC)


def test_ambient_values_carry_over_until_they_are_typed(save):
    save({**AMBIENT, **LOAD})
    row = uuid.uuid4()
    cells = save(LOAD, row).json()["cells"]
    assert {key for key, cell in cells.items() if cell["carried"]} == {
        "barometric_pressure.0",
        "relative_humidity.0",
    }
    answer = save({"relative_humidity.0": "41 %"}, row).json()
    assert answer["conflicts"] == []
    assert answer["cells"]["relative_humidity.0"]["carried"] is False


def test_old_or_faulty_weather_is_not_carried(save):
    save({**AMBIENT, "relative_humidity.0": "140 %"})
    assert "relative_humidity.0" not in save(LOAD).json()["cells"]
    ReadingSet.objects.update(created_at=timezone.now() - timedelta(hours=3))
    assert "barometric_pressure.0" not in save(LOAD).json()["cells"]


def test_a_stale_edit_gets_the_conflict_and_the_newer_value(save, point, reviewer):
    row = uuid.uuid4()
    save({**AMBIENT, **LOAD}, row)
    save({"power.0": {"text": "97.9 kW", "was": "97.7 kW"}}, row, user=reviewer)
    answer = save({"power.0": {"text": "97.1 kW", "was": "97.7 kW"}}, row).json()
    assert answer["conflicts"] == ["power.0"]
    assert answer["cells"]["power.0"]["stored"] == "97.9 kW"
    event = history.events_of(point.test).first()
    assert (event.user, event.changes) == (
        reviewer,
        [["Package input power 1", "97.7 kW", "97.9 kW"]],
    )
    assert reviewer in workflow.technicians_of(point.test)


def test_an_edit_that_is_sent_again_is_no_conflict(save, point):
    row, edit = uuid.uuid4(), {"power.0": {"text": "97.9 kW", "was": "97.7 kW"}}
    save({**AMBIENT, **LOAD}, row)
    save(edit, row)
    events = history.events_of(point.test).count()
    answer = save(edit, row).json()  # the first answer was lost on its way
    assert (answer["conflicts"], answer["cells"]["power.0"]["stored"]) == ([], "97.9 kW")
    assert history.events_of(point.test).count() == events


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_make_one_set(save):
    row, statuses = uuid.uuid4(), []

    def submit():
        statuses.append(save({**AMBIENT, **LOAD}, row).status_code)
        connection.close()

    threads = [threading.Thread(target=submit) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert statuses == [200] * 4
    assert ReadingSet.objects.count() == 1


def test_a_struck_set_and_a_submitted_test_take_no_edits(save, point, technician):
    save({**AMBIENT, **LOAD, "time": "10:00"})
    wrong = uuid.uuid4()
    save({"power.0": "9.77 kW"}, wrong)
    strike_out(technician, ReadingSet.objects.get(pk=wrong), "Mistyped")
    assert save({"speed.0": "1 rpm"}, wrong).status_code == 409
    workflow.submit(technician, point.test)
    assert "submitted" in save(LOAD).json()["error"]
    assert ReadingSet.objects.count() == 2


def test_a_malformed_request_is_refused(save):
    assert save({"colour.0": "1"}).status_code == 400
    assert save(LOAD, day="").status_code == 400


def test_a_corrected_ambient_value_replaces_its_carried_copies(save, point):
    first, barometer = uuid.uuid4(), "barometric_pressure.0"
    save({**AMBIENT, **LOAD, barometer: "14.02 psia"}, first)
    save(LOAD)
    save({**LOAD, barometer: "14.21 psia"})
    save(LOAD)
    answer = save({barometer: {"text": "14.20 psia", "was": "14.02 psia"}}, first).json()
    sets = list(point.sets.all())
    assert [one.values["barometric_pressure"] for one in sets] == [
        [f"{value} psia"] for value in ("14.20", "14.20", "14.21", "14.21")
    ]
    [(follower, state)] = answer["followers"].items()
    assert (follower, state["cells"][barometer]["carried"]) == (str(sets[1].pk), True)
    assert history.events_of(point.test).first().changes[0][1:] == ["14.02 psia", "14.20 psia"]


def test_times_without_a_date_run_on_past_midnight(save, point):
    for time in ("23:55", "00:00", "00:05", "14:00"):
        save({**AMBIENT, **LOAD, "time": time})
    assert [one.time for one in point.sets.all()] == [  # Chicago is five hours behind
        datetime(2026, 3, *parts, tzinfo=UTC)
        for parts in ((14, 4, 55), (14, 5, 0), (14, 5, 5), (13, 19, 0))
    ]


def test_a_set_keeps_which_of_its_samples_swung(technician, point, reading):
    (added,) = add_reading_sets(technician, point, [reading | {"swinging": ["mass_flow"]}])
    assert set_entry(ReadingSet.objects.get(pk=added.pk), UTC)["swinging"] == ["mass_flow"]
