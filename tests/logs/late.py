"""A slow network, for browser tests: the page is used while one of its scripts is on its way."""

from contextlib import contextmanager

from playwright.sync_api import expect


@contextmanager
def before_script(page, address, script):
    """Open the page, and let the script load only when the block ends."""
    held, pattern = [], f"**/js/{script}"
    page.route(pattern, lambda route: held.append(route))
    with page.expect_request(pattern):
        page.goto(address, wait_until="commit")
    expect(page.locator("#interrupted")).to_be_attached()  # the page's last element
    yield
    [request] = held
    request.continue_()
    page.wait_for_load_state()
