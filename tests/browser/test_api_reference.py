"""An integrator who has only a token reads the API reference."""

from playwright.sync_api import expect

from blowerlab.accounts.tokens import create_token
from tests.browser.harness import assert_accessible


def test_a_token_opens_the_reference(page, administrator, live_server):
    _, secret = create_token(administrator, name="Example ERP")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/api/docs/")
    page.get_by_label("Token").fill("blt_wrong")
    page.get_by_role("button", name="Open the reference").click()
    expect(page.get_by_text("This token is wrong")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Token").fill(secret)
    page.get_by_role("button", name="Open the reference").click()

    page.get_by_text("Add reading sets").click()
    operation = page.locator("details[open]")
    expect(operation).to_contain_text('"inlet_pressure": "14.2 psia"')
    expect(operation).to_contain_text("Idempotency-Key")
    operation.get_by_role("link", name="NewReadings").click()
    expect(page.locator(":target").get_by_text("At most 1,000 items")).to_be_in_viewport()

    missing = "a => a.filter(one => !document.getElementById(one.hash.slice(1))).map(String)"
    assert page.locator('a[href^="#"]').evaluate_all(missing) == []
    assert_accessible(page)
    assert all(url.startswith(live_server.url) for url in fetched)
