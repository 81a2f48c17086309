"""A test among the records that it draws on, as they change."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from uuid import uuid4

import pytest
from django.db import connection, transaction

from blowerlab.accounts.customers import save_customer
from blowerlab.accounts.labs import save_lab
from blowerlab.bench import rules
from blowerlab.bench.cells import Edit, save_cells
from blowerlab.bench.columns import set_columns
from blowerlab.bench.models import Test
from blowerlab.bench.points import agree_deviation
from blowerlab.bench.readings import add_reading_sets, strike_out
from blowerlab.bench.results import document_of
from blowerlab.core.history import events_of
from blowerlab.equipment.channels import ChannelSpec
from blowerlab.equipment.instruments import remove_calibration, save_calibration, save_instrument
from blowerlab.equipment.models import Calibration, Stand
from blowerlab.equipment.packages import save_package
from blowerlab.equipment.stands import save_stand, save_stand_channels
from tests.equipment.builders import last_changes, make_instrument, picture, refused_at
from tests.factories import case, make_test
from tests.reports.issuing import approve_test
from tests.services.processes import wait_until


def test_a_test_keeps_the_drawing_that_its_stand_had(draft, technician, reviewer):
    stand = save_stand(technician, Stand(name="Stand 1", drawing=picture(colour="red")))
    rules.use_stand(technician, draft, stand)
    first = stand.drawing.name
    assert not rules.stand_has_changed(draft)
    stand.drawing = picture(colour="blue")
    save_stand(technician, stand)
    assert rules.stand_has_changed(Test.objects.get())
    assert approve_test(draft, reviewer).snapshot().drawing.name == first != stand.drawing.name


def test_the_history_names_the_instruments_that_a_stand_replaces(draft, technician):
    set_columns(technician, draft, [ChannelSpec("power", 0, "kW", make_instrument("W-1"))])
    stand = save_stand(technician, Stand(name="Stand 1"))
    save_stand_channels(technician, stand, [ChannelSpec("power", 0, "kW", make_instrument("W-2"))])
    rules.use_stand(technician, draft, stand)
    swapped = ["kW, W-1 Example transmitter", "kW, W-2 Example transmitter"]
    assert ["Package input power", *swapped] in last_changes(draft)


def test_a_new_stand_and_new_details_have_a_line_each(draft, technician):
    stand = save_stand(technician, Stand(name="Stand 1"))
    rules.update_test(technician, draft, stand=stand, witness="Demo Witness")
    details, setup = events_of(draft)[:2]
    assert details.changes == [["witness", "", "Demo Witness"]]
    assert setup.action == "Took the set-up of Stand 1"


def test_an_imported_instrument_counts_until_the_register_replaces_it(technician, customer):
    document = case("bl300-example-1-dynamic")
    document["instruments"] = [
        {"id": "THEIR-W", "measures": ["power"], "accuracy": "0.1 %"},
        {"id": "THEIR-N", "measures": ["speed"], "accuracy": "5 %"},
    ]
    test = make_test(technician, customer, document)
    set_columns(technician, test, [ChannelSpec("power", 0, "kW", make_instrument("W-1"))])
    assert [one["id"] for one in document_of(test)["instruments"]] == ["W-1", "THEIR-N"]


def test_a_set_that_a_two_speed_test_could_not_count_is_refused(technician, customer):
    point = make_test(technician, customer, "bl300-example-3-two-speed").points.get()
    reading = case("bl300-example-3-two-speed")["points"][0]["readings"][0]
    del reading["outlet_temperature"]
    with refused_at("0.outlet_temperature", "two-speed"):
        add_reading_sets(technician, point, [reading])


def test_a_test_is_listed_as_incomplete_while_a_set_is_left_out(draft, technician):
    point, edits = draft.points.get(), {"power.0": Edit("150 kW")}
    half_typed = save_cells(technician, point, "main", uuid4(), edits, draft.tested_on).reading_set
    assert Test.objects.get().verdict == "incomplete"
    strike_out(technician, half_typed, "Begun by mistake")
    assert Test.objects.get().verdict == "pass"


def test_a_calibration_renews_the_verdict_and_the_guidance(draft, technician, client_of):
    instrument = make_instrument("W-1")
    set_columns(technician, draft, [ChannelSpec("power", 0, "kW", instrument)])
    point = draft.points.get()
    agreement = {"reason": "Made up", "agreed_by": "Demo Witness", "agreed_on": "2026-03-13"}
    agree_deviation(technician, point, check="probe_count", **agreement)

    def shown():
        guidance = client_of(technician).get(f"{point.get_absolute_url()}guidance/")
        return Test.objects.get().verdict, guidance.context["guidance"]["result"]["verdict"]

    assert shown() == ("invalid", "invalid")
    dates = {"calibrated_on": date(2026, 1, 5), "due_on": date(2027, 1, 5)}
    calibration = save_calibration(technician, Calibration(instrument=instrument, **dates))
    assert shown() == ("pass", "pass")
    remove_calibration(technician, calibration, "It is another instrument's")
    assert shown() == ("invalid", "invalid")

    # Whatever else saves a calibration need not save its instrument too.
    Calibration.objects.create(instrument=instrument, **dates)
    assert Test.objects.get().verdict == "pass"


def test_the_date_follows_the_labs_time_zone(
    point, reading, technician, administrator, lab, django_capture_on_commit_callbacks
):
    add_reading_sets(technician, point, [reading | {"time": "2026-03-14T02:00:00+00:00"}])
    assert Test.objects.get().tested_on == date(2026, 3, 13)
    lab.time_zone = "Europe/Berlin"
    with django_capture_on_commit_callbacks(execute=True):
        save_lab(administrator, lab)
    assert Test.objects.get().tested_on == date(2026, 3, 14)


@pytest.mark.parametrize("text", ["a\x00b", "a\x01b"])
def test_a_control_character_is_refused_where_it_is_typed(text, draft, technician, customer):
    with refused_at("reason", "control character"):
        strike_out(technician, draft.points.get().sets.get(), text)
    customer.name = draft.package.maker = text
    with refused_at("name", "control character"):
        save_customer(technician, customer)
    with refused_at("maker", "control character"):
        save_package(technician, draft.package)


@pytest.mark.parametrize("changed", ["package", "accuracy", "tag"])
def test_equipment_may_change_while_its_test_is_saved(changed, transactional_db, draft, technician):
    instrument, package = make_instrument("W-1"), draft.package
    set_columns(technician, draft, [ChannelSpec("power", 0, "kW", instrument)])

    def change():
        try:
            if changed == "package":
                package.order_number = "PO-2"
                save_package(technician, package)
            else:
                setattr(instrument, changed, "0.2 %")
                save_instrument(technician, instrument)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            rules.update_test(technician, draft, place="Hall 2")
            other = pool.submit(change)
            wait_for_a_blocked_transaction()
            set_columns(technician, draft, [ChannelSpec("power", 0, "hp", instrument)])
        other.result()
    assert Test.objects.get().channels.get().unit == "hp"


def wait_for_a_blocked_transaction():
    def blocked():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
            return cursor.fetchone()[0]

    wait_until(blocked, what="the other transaction to wait")
