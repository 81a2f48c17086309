"""A form that has long been open loses nothing to an expired login or a dropped connection."""

from datetime import datetime, timedelta

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from blowerlab.accounts.models import Customer
from tests.browser.harness import assert_accessible
from tests.factories import PASSWORD

NAME = "Example Slow Typists"


@pytest.fixture
def form(new_page, technician):
    page = new_page(technician)
    page.goto("/customers/new/")
    page.get_by_label("Name").fill(NAME)
    page.clock.set_fixed_time(datetime.now() + timedelta(hours=1))
    return page


def send_again(form):
    form.get_by_role("button", name="Back to the form").click()
    form.locator("main button.primary").click()
    expect(form.get_by_role("heading", name=NAME)).to_be_visible()
    assert Customer.objects.filter(name=NAME).count() == 1


def test_a_form_outlives_an_expired_login(form, technician):
    Session.objects.all().delete()
    form.locator("main button.primary").click()
    expect(form.get_by_text("Your login has expired")).to_be_visible()
    assert_accessible(form)
    with form.context.expect_page() as opened:
        form.get_by_role("link", name="Sign in, in a new tab").click()
    tab = opened.value
    tab.get_by_label("Email").fill(technician.email)
    tab.get_by_label("Password").fill(PASSWORD)
    tab.get_by_role("button", name="Sign in").click()
    expect(tab.get_by_role("button", name="Sign out")).to_be_visible()
    send_again(form)


def test_a_form_outlives_a_dropped_connection(form):
    form.context.set_offline(True)
    form.locator("main button.primary").click()
    expect(form.get_by_text("The server does not answer")).to_be_visible()
    form.context.set_offline(False)
    send_again(form)
