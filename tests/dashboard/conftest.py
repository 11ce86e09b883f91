import pytest

from components import create_app
from tests.support.page import Page


@pytest.fixture
def client():
    return create_app().server.test_client()


@pytest.fixture
def opened(client):
    """A new page on a link, after some edits."""
    return lambda link="", *edits: Page.in_process(client).open(link, *edits)
