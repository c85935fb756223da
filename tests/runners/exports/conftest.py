import pytest
from full_incident import FULL

from larrey.runners import api


@pytest.fixture(scope="session")
def world():
    return api.load(FULL)


@pytest.fixture(scope="session")
def plan(world):
    return api.plan(world, transport="memory")
