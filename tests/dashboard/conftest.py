import pytest

from components import create_app


@pytest.fixture
def client():
    return create_app().server.test_client()


@pytest.fixture
def frame(client):
    """Ask for a frame as the page does, and return the reply."""

    def ask(link="", *edits, route="frame", **more):
        response = client.post(f"/_swipt/{route}", json={"link": link, "edits": edits, **more})
        assert response.status_code == 200, response.text
        return response.json

    return ask
