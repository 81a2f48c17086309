"""Chromium for the tests, watched for script errors, broken assets and CSP violations."""

import os
import shutil
import threading
import time

import pytest
from django.core.signals import request_finished, request_started
from django.db import connections

from tests.services.processes import wait_until

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
REPORT_CSP = """
document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`CSP violation: ${event.violatedDirective} ${event.blockedURI}`));
"""


def assert_accessible(page):
    """Fail if axe-core finds any WCAG 2.2 AA fault on the page as it stands."""
    from axe_playwright_python.sync_playwright import Axe

    options = {"runOnly": WCAG_AA, "resultTypes": ["violations"], "preload": False}
    results = Axe().run(page, options=options)
    assert not results.violations_count, f"{page.url}\n{results.generate_report()}"


def _chromium():
    """The Chromium on PATH, or None for Playwright's own: Ubuntu's is a confined snap."""
    path = shutil.which("chromium") or shutil.which("google-chrome")
    return None if not path or path.startswith("/snap/") else path


@pytest.fixture(scope="module")
def browser():
    """One browser per module, because Playwright's event loop blocks `asyncio.run` meanwhile."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=15_000)
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=_chromium(), args=QUIET)
        yield chromium
        chromium.close()
        connections.close_all()
    del os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"]


@pytest.fixture
def browser_errors():
    """What went wrong in the browser. A test that expects an error asserts it and clears it."""
    errors = []
    yield errors
    assert not errors, "\n".join(errors)


@pytest.fixture
def settled_server(live_server, transactional_db):
    """The live server, left to finish its requests: one in flight deadlocks with the flush."""
    busy, last_change = set(), [time.monotonic()]

    def note(signal, **_):
        (busy.add if signal is request_started else busy.discard)(threading.current_thread())
        last_change[0] = time.monotonic()

    def quiet():
        working = any(thread.is_alive() for thread in busy.copy())
        return not working and time.monotonic() - last_change[0] > 0.3

    for signal in (request_started, request_finished):
        signal.connect(note)
    yield live_server
    last_change[0] = time.monotonic()  # a request may be on its way
    wait_until(quiet, what="the live server's last requests")
    for signal in (request_started, request_finished):
        signal.disconnect(note)


@pytest.fixture
def new_page(browser, live_server, settled_server, settings, browser_errors):
    """Opens a page with cookies of its own; `new_page(user)` is already signed in."""
    settings.SITE_URL = live_server.url
    contexts = []

    def open_page(user=None, width=1280, height=900):
        context = browser.new_context(
            base_url=live_server.url, viewport={"width": width, "height": height}
        )
        contexts.append(context)
        _watch(context, browser_errors)
        page = context.new_page()
        if user:
            sign_in(page, user)
        return page

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    """A signed-out page, on which `page.goto("/path/")` reaches the live server."""
    return new_page()


def sign_in(page, user):
    """Give the page a session, without the sign-in form."""
    from django.conf import settings
    from django.test import Client

    client = Client()
    client.force_login(user, backend=settings.AUTHENTICATION_BACKENDS[-1])
    name = settings.SESSION_COOKIE_NAME
    cookie = {"name": name, "value": client.cookies[name].value, "url": settings.SITE_URL}
    page.context.add_cookies([cookie])


def _watch(context, errors):
    def on_console(message):
        # Chromium logs every 4xx answer as an error, a refused form among them.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            errors.append(f"console: {message.text}")

    def on_response(response):
        if response.status >= 500 or (response.status >= 400 and "/static/" in response.url):
            errors.append(f"{response.status} from {response.url}")

    context.add_init_script(REPORT_CSP)
    context.on("console", on_console)
    context.on("response", on_response)
    context.on("weberror", lambda event: errors.append(f"script: {event.error}"))
