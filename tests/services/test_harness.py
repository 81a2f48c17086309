"""The harness must notice what it promises to notice."""

import pytest
from django.db import connection

from blowerlab.celery import app
from blowerlab.operations.models import Heartbeat
from tests.browser.harness import assert_accessible
from tests.services.processes import wait_until


def test_tests_run_on_postgresql(db):
    assert connection.vendor == "postgresql"


def test_a_task_published_here_reaches_the_worker(this_lab, broker, request):
    app.send_task("celery.accumulate", [1])
    assert broker.client.llen("celery") == 1
    request.getfixturevalue("worker")
    assert wait_until(Heartbeat.objects.exists, what="the worker to take the task")


def test_a_page_that_breaks_its_content_security_policy_is_caught(page, browser_errors):
    page.goto("/health/live/")
    with page.expect_console_message(lambda message: "CSP violation" in message.text):
        page.evaluate("document.body.setAttribute('style', 'color: red')")
    assert any("CSP violation: style-src" in error for error in browser_errors)
    page.close()
    browser_errors.clear()


def test_an_inaccessible_page_is_caught(page):
    page.set_content("<html lang='en'><title>Form</title><input>")
    with pytest.raises(AssertionError, match="label"):
        assert_accessible(page)
