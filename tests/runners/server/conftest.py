import pytest
from server import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def start(server):
    """Opens an incident on the common server, and closes it after the test."""
    with server.incidents() as opening:
        yield opening
