"""Email to customers."""

from smtplib import SMTPException
from unittest import mock

import pytest
from django.utils import timezone

from blowerlab.core.history import events_of
from reports import feed, review
from reports.models import Notice
from tests import factories
from tests.reports.issuing import approve_test, issue_test


@pytest.fixture(autouse=True)
def _mail_server(settings):
    settings.EMAIL_CONFIGURED = True


def refusing_server():
    return mock.patch("django.core.mail.EmailMessage.send", side_effect=SMTPException)


def send_later():
    Notice.objects.update(due_at=timezone.now())
    feed.send_notices()


def test_the_customers_active_users_are_told_once(draft, reviewer, customer_user, mailoutbox):
    factories.make_user("customer", customer=draft.customer, is_active=False)
    factories.make_user("customer", customer=factories.make_customer(name="Other Works"))
    report = issue_test(draft, reviewer, render=False)
    feed.send_notices()
    send_later()
    [message] = mailoutbox
    assert message.to == [customer_user.email]
    assert message.subject.startswith("Report BL-00001 is ready: EX 100")
    assert report.get_absolute_url() in message.body
    assert events_of(draft).first().action == f"Emailed {customer_user.email} about BL-00001"


def test_no_one_is_told_before_the_issue(draft, reviewer, customer_user, mailoutbox):
    approve_test(draft, reviewer)
    send_later()
    assert not mailoutbox


def test_revisions_and_withdrawals_are_told_with_why(draft, reviewer, customer_user, mailoutbox):
    issue_test(draft, reviewer, render=False)
    review.revise(reviewer, draft, "Order <4> & place")
    second = issue_test(draft, reviewer, render=False)
    feed.send_notices()
    review.withdraw(reviewer, second, "The meter was faulty.")
    feed.send_notices()
    revised, withdrawn = mailoutbox  # the first was superseded before its mail went out
    assert "rev. 2 replaces BL-00001" in revised.subject
    assert "Order <4> & place" in revised.body
    assert "withdrawn" in withdrawn.subject
    assert "The meter was faulty." in withdrawn.body


def test_mail_that_fails_is_sent_later(draft, reviewer, customer_user, mailoutbox):
    issue_test(draft, reviewer, render=False)
    with refusing_server():
        feed.send_notices()
    feed.send_notices()
    assert not mailoutbox
    send_later()
    send_later()
    assert len(mailoutbox) == 1


def test_mail_that_always_fails_is_given_up_on_record(draft, reviewer, customer_user):
    issue_test(draft, reviewer, render=False)
    with refusing_server() as send:
        for _ in range(20):
            send_later()
    assert send.call_count == 13
    assert events_of(draft).first().action.startswith(f"Could not email {customer_user.email}")


def test_a_lab_without_a_mail_server_sees_that_no_one_was_told(
    draft, reviewer, customer_user, settings
):
    settings.EMAIL_CONFIGURED = False
    issue_test(draft, reviewer, render=False)
    feed.send_notices()
    assert not Notice.objects.exists()
    assert "no mail server" in events_of(draft).first().action
