import pytest
from browser import Devices, chromium
from phone import Phone
from server import Server


@pytest.fixture(scope="session")
def film(tmp_path_factory):
    return tmp_path_factory.mktemp("camera") / "film.y4m"


@pytest.fixture(scope="module")
def browser(chromium_path, film):
    """For one module only, since tests in other modules call `asyncio.run`."""
    with chromium(chromium_path, film) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("pages")) as started:
        yield started


@pytest.fixture(autouse=True)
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


@pytest.fixture
def join(visit, server):
    """Opens the field app on a new phone, by the link that the console's code holds."""

    def joined(incident, unit=None, **options):
        link = f"{server.token_for('responder', unit)}&incident={incident.id}"
        return Phone(visit(server, "/field", link, **(Phone.AT_THE_SITE | options))).live()

    return joined
