"""Every page, on a tablet: axe-core finds no fault, and nothing scrolls the page sideways."""

from urllib.parse import urlsplit

from django.urls import resolve, reverse

from blowerlab.accounts.models import Lab, User
from reports import demo
from tests import factories
from tests.access import world
from tests.access.table import TABLE
from tests.browser.harness import assert_accessible

TABLET = 768
# These differ with the test that they show, so each test's is looked at.
PER_TEST = {"bench:test", "bench:point", "studies:study"}


def is_page(page, address):
    """Whether the address answers with a whole page: not a file, a fragment or a redirect."""
    answer = page.request.get(address, max_redirects=0)
    assert answer.status != 500, address
    return answer.ok and answer.body().lstrip().startswith(b"<!doctype html>")


def visit(page, address):
    page.goto(address)
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET, address


def follow_links(page):
    """Examine one page of each kind that links lead to, and return their routes."""
    waiting, seen, examined = ["/"], set(), set()
    while waiting:
        address = waiting.pop()
        route = resolve(urlsplit(address).path)
        kind = (route.view_name, route.view_name in PER_TEST and route.kwargs["test_id"])
        if kind not in seen and is_page(page, address):
            visit(page, address)
            assert_accessible(page)
            examined.add(route.view_name)
            waiting += page.locator('a[href^="/"]').evaluate_all(
                "links => links.map(link => link.getAttribute('href'))"
            )
        seen.add(kind)
    return examined


def test_every_page_fits_a_tablet_and_is_accessible(new_page):
    demo.load()
    examined = follow_links(new_page(User.objects.get(role="administrator"), width=TABLET))
    assert examined >= {*PER_TEST, "logs:import", "equipment:stand"}

    # The table of routes has the pages that the demo does not link to. Now a name is long.
    owner = factories.make_customer(name="Example" + "Wasserwirtschaftsverband" * 5)
    callers = world.make_callers(owner)
    records = world.make_records(Lab.objects.get(), owner, callers)
    roles = ("signed out", "customer", "administrator")
    pages = {role: new_page(callers[role], width=TABLET) for role in roles}
    for entry in TABLE:
        address = reverse(entry.route, args=[records[name] for name in entry.records])
        readers = (pages[role] for role in roles if role in entry.readers)
        if page := next((one for one in readers if is_page(one, address)), None):
            visit(page, address)
            if entry.route not in examined:
                assert_accessible(page)
            examined.add(entry.route)
    assert examined >= {"accounts:sign-in", "reports:approve", "reports:check", "api:docs"}
