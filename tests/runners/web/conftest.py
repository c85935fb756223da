import pytest
from browser import Devices, chromium
from server import Server


@pytest.fixture(scope="module")
def browser(program):
    """For one module only, since tests in other modules call `asyncio.run`."""
    with chromium(program("chromium")) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("pages")) as started:
        yield started


@pytest.fixture
def open_incident(server):
    with server.incidents() as opening:
        yield opening


@pytest.fixture
def visit(browser):
    """`Devices.visit`. The test fails on an uncaught error, a violation of the policy or a request to elsewhere."""
    devices = Devices(browser)
    yield devices.visit
    devices.close()
    assert devices.faults == []
