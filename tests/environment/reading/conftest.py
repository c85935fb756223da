import pytest

from larrey.runners import api


@pytest.fixture
def read(write):
    """Imports a file of that content. Further keywords are settings."""

    def read(section, content, name="list.csv", *, columns=None, crs=None, scenario=None, **settings):
        world = api.load(scenario, settings=settings)
        return api.import_table(section, write(name, content), columns=columns or {}, crs=crs, world=world)

    return read
