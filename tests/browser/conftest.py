import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import CHROMIUM_FLAGS, Visitor, find_chromium, serving


@pytest.fixture(scope="package")
def browser():
    path = find_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="package")
def address(browser):
    with serving() as address:
        yield address


@pytest.fixture(scope="package")
def context(browser):
    """Shared, so that the browser fetches and compiles Streamlit's scripts once. Each tab is its own session."""
    return browser.new_context(viewport={"width": 1366, "height": 900})


@pytest.fixture
def visitor(context, address):
    with context.new_page() as page:
        yield Visitor(page, address)
    context.clear_cookies()
