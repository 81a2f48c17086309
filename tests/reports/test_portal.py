import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from blowerlab.bench.models import Test
from reports import previews, review
from tests import factories
from tests.reports.issuing import approve_test, fail_job, issue_test


@pytest.fixture
def issued(technician, reviewer, customer):
    test = factories.make_test(technician, customer, serial_number="ÄB-0042/7", order_number="PO 9")
    return issue_test(test, reviewer, render=False)


def listed(client, **query):
    return [str(report) for report in client.get("/reports/", query).context["page"].rows]


def test_a_customer_downloads_the_signed_file(issued, customer_user, client_of):
    client = client_of(customer_user)
    page = client.get(issued.get_absolute_url()).text
    assert issued.verification_url in page
    assert issued.test.get_absolute_url() not in page
    response = client.get(f"/reports/{issued.pk}/pdf/")
    assert response["Content-Disposition"] == 'attachment; filename="BL-00001.pdf"'
    assert response.getvalue() == issued.pdf.read()


def test_another_customer_finds_nothing(issued, customer, client, client_of):
    stranger = client_of(factories.make_user("customer", customer=factories.make_customer()))
    assert (
        listed(stranger) == listed(stranger, q="42") == listed(stranger, customer=customer.pk) == []
    )
    for address in (f"/reports/{issued.pk}/", f"/reports/{issued.pk}/pdf/"):
        assert stranger.get(address).status_code == 404
        assert client.get(address).url.startswith("/sign-in/")


def test_a_customer_sees_nothing_unissued(draft, reviewer, customer_user, client_of):
    client = client_of(customer_user)
    preview = previews.request_preview(reviewer, draft)
    report = approve_test(draft, reviewer)
    for step in (str, fail_job, lambda report: review.send_back(reviewer, report, "Mend it")):
        step(report)
        assert listed(client) == listed(client, state=report.state) == []
        for address in (f"/reports/{report.pk}/", f"/reports/{report.pk}/pdf/"):
            assert client.get(address).status_code == 404
        assert client_of(reviewer).get(f"/reports/{report.pk}/").status_code == 200
        assert client_of(reviewer).get(f"/reports/{report.pk}/pdf/").status_code == 404
    for address in (f"/previews/{preview.pk}/pdf/", f"/reports/{report.pk}/progress/"):
        assert client.get(address).status_code == 403


def test_a_revision_for_another_customer_is_not_shown_to_the_first(
    issued, reviewer, customer_user, client_of
):
    review.revise(reviewer, issued.test, "Sold on")
    Test.objects.update(customer=factories.make_customer(name="Other Works"))
    second = issue_test(issued.test, reviewer, render=False)
    page = client_of(customer_user).get(issued.get_absolute_url()).text
    assert "A later revision replaces" in page
    assert str(second.pk) not in page


def test_old_reports_stay_and_are_marked(issued, reviewer, customer_user, client_of):
    review.revise(reviewer, issued.test, "Wrong order")
    second = issue_test(issued.test, reviewer, render=False)
    review.withdraw(reviewer, second, "<b>Faulty</b> meter")
    client = client_of(customer_user)
    assert listed(client) == ["BL-00001 rev. 2", "BL-00001"]
    assert second.get_absolute_url() in client.get(issued.get_absolute_url()).text
    assert "&lt;b&gt;Faulty&lt;/b&gt; meter" in client.get(second.get_absolute_url()).text
    assert client.get(f"/reports/{issued.pk}/pdf/").status_code == 200


def test_search_by_serial_number_order_or_report_number(issued, customer_user, client_of):
    client = client_of(customer_user)
    for typed in ("ÄB-0042/7", "äb 0042", "0042", "42", "po9", "PO-9", "bl-00001", "1"):
        assert listed(client, q=typed) == ["BL-00001"], typed
    for typed in ("43", "PO 91", "%", "_", "\0", "x" * 5000):
        assert listed(client, q=typed) == [], typed


def test_a_search_lists_each_report_once_and_the_newest_first(issued, reviewer, client_of):
    review.revise(reviewer, issued.test, "Wrong order")
    issue_test(issued.test, reviewer, render=False)
    for typed in ("0", "ä", "ÄB-00"):  # 0 starts both the report's number and the serial's
        assert listed(client_of(reviewer), q=typed) == ["BL-00001 rev. 2", "BL-00001"], typed


def test_filters(issued, reviewer, customer, client_of):
    client = client_of(reviewer)
    matching = {"state": "current", "verdict": "pass", "method": "bl300", "customer": customer.pk}
    assert listed(client, **matching) == ["BL-00001"]
    for other in (
        {"state": "failed"},
        {"verdict": "\0"},
        {"method": "impeller"},
        {"customer": "x"},
    ):
        assert listed(client, **other) == []


def test_the_list_makes_no_query_per_row(issued, draft, reviewer, client_of):
    client = client_of(reviewer)
    client.get("/reports/")

    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get("/reports/")
        return len(captured)

    with_one = queries()
    issue_test(draft, reviewer, render=False)
    assert queries() == with_one


def test_a_lost_file_gives_a_message(issued, customer_user, client_of):
    issued.pdf.storage.delete(issued.pdf.name)
    response = client_of(customer_user).get(f"/reports/{issued.pk}/pdf/", follow=True)
    assert "cannot be read" in response.text
