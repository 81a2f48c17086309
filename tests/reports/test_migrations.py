"""Search keys that 1.0.0 stored."""

from importlib import import_module

from django.apps import apps
from django.db import connection

from reports.listing import filtered, key_texts
from reports.models import Report, SearchKey
from tests import factories
from tests.reports.issuing import issue_test

# For BL-00001, serial number SN-042, order PO-9.
OLD_KEYS = ("bl00001", "00001", "1", "sn042", "042", "42", "po9", "9")


def test_old_keys_become_those_of_a_new_report(technician, reviewer, customer):
    issued = issue_test(factories.make_test(technician, customer), reviewer, render=False)
    Report.objects.update(serial_number="SN-042", order_number="PO-9")
    SearchKey.objects.all().delete()
    for text in OLD_KEYS:
        SearchKey.objects.create(
            report=issued, text=text, customer_id=issued.pk, created_at="2000-01-01T00:00Z"
        )

    migration = import_module("reports.migrations.0002_quick_searches")
    migration.expand_keys(apps, connection.schema_editor())

    report = Report.objects.get()
    expected = [(text, customer.pk, report.created_at) for text in sorted(key_texts(report))]
    assert sorted(SearchKey.objects.values_list("text", "customer_id", "created_at")) == expected
    assert list(filtered(Report.objects.all(), {"q": "SN-04"})) == [report]
