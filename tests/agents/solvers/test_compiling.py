import os
import shutil
import subprocess
import sys

import pytest

CALLEE = "from compiling import compiled\n@compiled\ndef inner(): return {}"
CALLER = """
from callee import inner
from compiling import entry
@entry
def outer(): return inner()
print(outer(), "loaded" if outer.stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(root, tmp_path, write):
    """Runs a search of two files as a user who has no home."""
    shutil.copy(root / "agents/solvers/schedule/compiling.py", tmp_path)
    write("callee.py", CALLEE.format(1))
    command = [sys.executable, "-B", write("caller.py", CALLER)]
    homeless = os.environ | {"HOME": os.devnull, "XDG_CACHE_HOME": os.devnull, "NUMBA_CACHE_DIR": ""}
    return lambda: subprocess.run(command, env=homeless, capture_output=True, text=True, check=True)


def test_compiled_code_is_kept_until_any_of_its_files_changes(run, write):
    assert [run().stdout, run().stdout] == ["1 compiled\n", "1 loaded\n"]
    write("callee.py", CALLEE.format(2))
    assert run().stdout == "2 compiled\n"


def test_with_nowhere_to_keep_it_the_search_runs_and_names_the_remedy(run, write):
    # A file in the folder's place stops root too, which permissions would not.
    write("__pycache__", "")
    ended = run()
    assert ended.stdout == "1 compiled\n"
    assert ended.stderr.count("NUMBA_CACHE_DIR") == 1
