import re
import shutil


def test_the_readmes_python_runs(root, tmp_path, monkeypatch, capsys):
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    [code] = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.DOTALL)
    exec(code, {})
    assert "P2 " in capsys.readouterr().out
    assert (tmp_path / "plan.html").exists()
