"""Filters, pages and the number of queries."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from blowerlab.accounts.models import Customer
from blowerlab.bench.models import Test
from blowerlab.equipment.models import Calibration, Instrument, Stand
from reports import review
from tests import factories
from tests.api.calling import GUARANTEE, readings_of, timed_sets
from tests.reports.issuing import approve_test, issue_test

LISTS = ["customers", "packages", "instruments", "stands", "tests", "reports", "results", "changes"]


def test_each_filter_finds_its_own(erp, draft, technician, reviewer):
    mill = factories.make_customer(name="Example Mill")
    identity = {"serial_number": "X-9", "order_number": "PO-9", "tested_on": "2026-05-02"}
    failing = factories.make_test(technician, mill, "bl300-pressure-just-low", **identity)
    erp.patch(f"packages/{failing.package_id}/", {"external_id": "P-9"})
    erp.patch(f"tests/{failing.pk}/", {"external_id": "T-9"})
    other, report = (issue_test(test, reviewer, render=False) for test in (draft, failing))
    for query in (
        {"serial_number": "X-9"},
        {"order_number": "PO-9"},
        {"customer": mill.pk},
        {"package": failing.package_id},
        {"external_id": "P-9"},
        {"external_id": "T-9"},
        {"verdict": "fail"},
        {"tested_from": "2026-05-02", "tested_to": "2026-05-02", "method": "bl300"},
    ):
        assert erp.ids("tests/", **query) == [str(failing.pk)], query
        assert erp.ids("reports/", **query) == [str(report.pk)], query
        [row] = erp.read("results/", **query)["results"]
        assert (row["report"]["id"], row["result"]["verdict"]) == (str(report.pk), "fail")
    assert erp.ids("packages/", external_id="P-9") == [str(failing.package_id)]
    assert erp.ids("reports/", issued_to="2020-01-01") == []

    before = timezone.now()
    review.withdraw(reviewer, other, "The meter was faulty.")
    review.revise(reviewer, draft, "Test again.")
    assert erp.ids("reports/", status="withdrawn") == [str(other.pk)]
    assert erp.ids("tests/", status="draft") == [str(draft.pk)]
    assert erp.ids("tests/", updated_since=before.isoformat()) == [str(draft.pk)]


def test_a_report_is_listed_only_once_it_is_signed(erp, draft, reviewer):
    approve_test(draft, reviewer)
    assert erp.ids("reports/") == []


def test_pages_miss_and_repeat_nothing_while_rows_are_added(erp):
    moment = timezone.now()
    rows = Customer.objects.bulk_create(Customer(name="A", created_at=moment) for _ in range(7))
    seen, address = [], "customers/?limit=2&name=A"
    while address:
        page = erp.read(address)
        seen += [row["id"] for row in page["results"]]
        address = page["next"]
        factories.make_customer(name="A")
    assert sorted(seen) == sorted(str(row.pk) for row in rows)


def test_sets_are_paged_in_their_order_with_the_drive_run_last(erp, draft):
    sets = timed_sets(11, outlet_temperature="170 degF")
    erp.create(readings_of(draft), {"sets": sets[:2], "run": "drive"})
    erp.create(readings_of(draft), {"sets": sets})
    seen, address = [], f"{readings_of(draft)}?limit=3"
    while address:
        page = erp.read(address)
        seen += [(row["run"], row["position"]) for row in page["results"]]
        address = page["next"]
    assert seen == [*(("main", n) for n in range(1, 13)), ("drive", 1), ("drive", 2)]
    assert len(erp.ids(readings_of(draft), run="drive")) == 2


def test_lists_make_as_many_queries_for_many_rows_as_for_one(erp, draft, technician, reviewer):
    def grow(number):
        test = factories.make_test(technician, factories.make_customer())
        issue_test(test, reviewer, render=False)
        Stand.objects.create(name=f"Stand {number}")
        gauge = Instrument.objects.create(tag=f"P-{number}", name="Gauge", accuracy="0.1 %")
        day = date(2026, 1, 1)
        Calibration.objects.create(instrument=gauge, calibrated_on=day, due_on=day)
        erp.create(f"tests/{draft.pk}/points/", {"name": number, "guarantee": GUARANTEE})
        erp.create(readings_of(draft), {"sets": timed_sets(number)})

    def queries(address):
        with CaptureQueriesContext(connection) as made:
            response = erp.get(address)
            assert (response.status_code, bool(response.getvalue())) == (200, True)
        return len([query for query in made if "accounts_apitoken" not in query["sql"]])

    addresses = [f"{name}/" for name in LISTS] + ["results.csv", "results.xlsx"]
    addresses += [f"tests/{draft.pk}/points/", readings_of(draft)]
    grow(1)
    few = {address: queries(address) for address in addresses}
    for number in (2, 3, 4):
        grow(number)
    assert {address: queries(address) for address in addresses} == few
    assert max(few.values()) <= 5
    assert Test.objects.count() == 5
