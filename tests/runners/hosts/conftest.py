from contextlib import ExitStack

import pytest
from network import Network


@pytest.fixture
def lay_network(tmp_path, program):
    with ExitStack() as stack:
        yield lambda **options: Network(tmp_path, program("prosody"), stack, **options)


@pytest.fixture
def network(lay_network):
    return lay_network()
