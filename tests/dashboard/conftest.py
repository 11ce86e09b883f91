import pytest

from components import create_app
from components.results.backends import MemoryCache
from components.results.cache import CACHE
from tests.support.page import Page


@pytest.fixture(scope="session")
def app():
    return create_app()


@pytest.fixture
def client(app):
    """Flask's test client. The cache starts empty, so no test finds the results of another."""
    CACHE.store = MemoryCache()
    return app.server.test_client()


@pytest.fixture
def opened(client):
    """A new page on a link, after some edits."""
    return lambda link="", *edits: Page.in_process(client).open(link, *edits)
