import re
import shutil
import subprocess
import sys
import zipfile

FOLDERS = ("ontology", "environment", "matchmaking", "agents", "runners")


def test_the_wheel_holds_every_module_and_data_file(root, tmp_path):
    for folder in FOLDERS:
        shutil.copytree(root / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    sources = {f"larrey/{file.relative_to(tmp_path).as_posix()}" for file in tmp_path.rglob("*") if file.is_file()}
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(root / file, tmp_path)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=tmp_path, check=True, capture_output=True
    )
    [wheel] = tmp_path.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == sources


def test_constraints_are_plain_pins(root):
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in (root / "constraints.txt").read_text().splitlines())


def test_the_readmes_python_runs(root, tmp_path, monkeypatch, capsys):
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    [code] = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.DOTALL)
    exec(code, {})
    assert "P2 " in capsys.readouterr().out
    assert (tmp_path / "plan.html").exists()
