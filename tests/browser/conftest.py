import pytest

from tests.browser import chromium
from tests.browser.visitor import PROJECTOR, Visitor
from tests.serving import served


@pytest.fixture(scope="package")
def browser():
    with chromium.launched() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser):
    with served() as url:
        yield url


@pytest.fixture
def visit(browser, server):
    """Opens a link. No visit may log an error in the console or ask another host for anything."""
    visitors = []

    def open_link(link="", size=PROJECTOR, **options):
        visitors.append(Visitor(browser.new_page(viewport=size, **options), server + link))
        return visitors[-1]

    yield open_link
    for visitor in visitors:
        visitor.page.close()
        assert visitor.complaints == []
        assert [url for url in visitor.requests if not url.startswith((server, f"blob:{server}", "data:"))] == []
