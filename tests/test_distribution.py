import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from importlib.metadata import Distribution, distribution, packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from server import Incident, Server, eventually

FOLDERS = ("ontology", "environment", "matchmaking", "agents", "runners")


def sources(root):
    files = (file for folder in FOLDERS for file in (root / folder).rglob("*"))
    return [file for file in files if file.is_file() and "__pycache__" not in file.parts]


def names(requirements):
    return {canonicalize_name(Requirement(each).name) for each in requirements}


def needed_by(first):
    """The distributions that pip would install with this one."""
    found, waiting = {}, [(first, "")]
    while waiting:
        asking, extra = waiting.pop()
        for each in map(Requirement, asking.requires or ()):
            if not each.marker or each.marker.evaluate({"extra": extra}):
                needed = distribution(each.name)
                assert each.specifier.contains(needed.version, prereleases=True), each
                new = {(needed.name, extra) for extra in ("", *each.extras)} - found.keys()
                found |= dict.fromkeys(new, needed)
                waiting += [(needed, extra) for _, extra in new]
    return found.values()


@pytest.fixture(scope="module")
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.fixture(scope="module")
def wheel(root, tmp_path_factory):
    """Built from a copy, since setuptools would pack what an earlier build left behind."""
    copy = tmp_path_factory.mktemp("wheel")
    for folder in FOLDERS:
        shutil.copytree(root / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(root / file, copy)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--quiet"], cwd=copy, check=True)
    [built] = copy.glob("dist/*.whl")
    return built


@pytest.fixture
def installed(wheel, tmp_path):
    """An environment with nothing but the wheel and links to what it asks for, as that is installed here."""
    folder = tmp_path / "environment"
    venv.create(folder, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder]
    subprocess.run([*pip, "install", "--quiet", "--no-deps", "--no-index", "--compile", wheel], check=True)
    [packages] = folder.glob("lib/*/site-packages")
    for each in needed_by(Distribution.at(*packages.glob("larrey-*.dist-info"))):
        for top in {file.parts[0] for file in each.files} - {".."} - {path.name for path in packages.iterdir()}:
            (packages / top).symlink_to(each.locate_file(top))
    return folder


def test_the_wheel_holds_every_module_and_data_file(root, wheel):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == {f"larrey/{file.relative_to(root).as_posix()}" for file in sources(root)}


def test_both_demos_run_from_the_wheel_alone_and_write_to_neither_it_nor_a_home(installed, tmp_path, monkeypatch):
    # Permissions would not stop root, so there are files where the caches would go, and other writes are looked for.
    [search] = installed.glob("lib/*/site-packages/larrey/agents/solvers/schedule")
    shutil.rmtree(search / "__pycache__")
    (search / "__pycache__").touch()
    for variable in ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(variable, os.devnull)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    written = {path: path.lstat().st_mtime_ns for path in installed.rglob("*")}
    larrey = installed / "bin" / "larrey"

    shown = subprocess.check_output([larrey, "demo", "--report", "demo.html"], text=True)
    assert "over xmpp" in shown
    assert "Regional Burn Centre" in (tmp_path / "demo.html").read_text("utf-8")

    with Server(tmp_path, "--demo", command=[larrey]) as server:
        for page in ("/", "/field", "/hospital"):
            files = re.findall(r'"(/static/[^"]+)"', server.commander.get(page).text)
            assert {server.commander.get(file).status_code for file in files} == {200}
        incident = Incident(server, eventually(lambda: server.commander.get("/api/incidents").json())[0]["id"])
        eventually(lambda: any(each["stage"] == "loaded" for each in incident.get()["patients"].values()), seconds=120)
        eventually(lambda: "NUMBA_CACHE_DIR" in server.log)
    assert "Traceback" not in server.log
    assert {path: path.lstat().st_mtime_ns for path in installed.rglob("*")} == written


def test_the_dependencies_are_what_the_source_imports(root, project):
    modules = set()
    for file in (each for each in sources(root) if each.suffix == ".py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            modules |= {alias.name for alias in node.names} if isinstance(node, ast.Import) else set()
            modules |= {node.module} if isinstance(node, ast.ImportFrom) else set()
    foreign = {each.partition(".")[0] for each in modules} - sys.stdlib_module_names - {"larrey"}
    providers = packages_distributions()
    imported, declared = names(providers[each][0] for each in foreign), names(project["dependencies"])
    assert imported - declared == {"distributed"}, "only Dask is left to an extra"
    assert declared - imported == {"greenlet", "httptools", "tzdata"}, "pyproject.toml gives the reason for each"


def test_constraints_pin_every_dependency_and_no_rival(root, project):
    pins, extras = (root / "constraints.txt").read_text().splitlines(), project["optional-dependencies"]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in pins)
    assert names(pins) >= names(project["dependencies"] + extras["dev"]), "run `make constraints`"
    assert "ortools" not in names(pins)
