import gc
import json
import os
import shutil
import sys
from pathlib import Path

import clock
import pytest
from hypothesis import HealthCheck, settings

from larrey.runners import cli

ROOT = Path(__file__).parent.parent

settings.register_profile("larrey", deadline=None, derandomize=True, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("larrey")
clock.start()


def pytest_collection_finish():
    """What is imported by now stays, and looking through it for garbage again and again is wasted."""
    gc.freeze()
    gc.set_threshold(20_000, 10, 50)


def unavailable(what):
    """Skips, except in CI, where everything must be there."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    return folder if folder.is_dir() else unavailable("the folder ../shared of public data and cases")


@pytest.fixture(scope="session")
def program():
    return lambda name: shutil.which(name) or unavailable(name)


@pytest.fixture(scope="session")
def chromium_path(program):
    """The headless shell is the same engine without a browser's windows, and takes half the processor time."""
    return shutil.which("chromium-headless-shell") or program("chromium")


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        if isinstance(content, dict):
            content = json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def larrey(monkeypatch, capsys):
    """Runs the command line in this process, and returns its exit code, stdout and stderr."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["larrey", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def postgresql():
    from postgresql import cluster, program_folder

    with cluster(program_folder() or unavailable("PostgreSQL")) as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def database_flags(request):
    """What, beside `--data`, makes a command use a new database of each kind."""
    return [] if request.param == "sqlite" else ["--database", request.getfixturevalue("postgresql").new_database()]


@pytest.fixture(scope="session")
def aioxmpp_python():
    python = ROOT / ".venv" / "aioxmpp" / "bin" / "python"
    return python if (python.parents[1] / ".installed").exists() else unavailable("aioxmpp, from `make aioxmpp`,")
