import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import CHROMIUM_FLAGS, Visitor, find_chromium, new_context, serving

# Drawing on an emulated graphics card costs more than drawing without. Tabs in one process share compiled scripts.
ECONOMIES = ["--disable-gpu", "--disable-software-rasterizer", "--process-per-site"]


@pytest.fixture(scope="package")
def browser():
    path = find_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*CHROMIUM_FLAGS, *ECONOMIES])


@pytest.fixture(scope="package")
def address(browser):
    with serving() as address:
        yield address


@pytest.fixture(scope="package")
def context(browser, address):
    """Shared, so that the browser fetches and compiles Streamlit's scripts once. Each tab is its own session."""
    context = new_context(browser)
    context.new_page().goto(f"{address}/_stcore/health")  # keeps the tabs' process alive between tests
    return context


@pytest.fixture
def visitor(context, address):
    with context.new_page() as page:
        yield Visitor(page, address)
    context.clear_cookies()
