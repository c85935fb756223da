"""How soon the command answers."""

import subprocess
import sys
from pathlib import Path
from statistics import median

from comparison import Comparison, timed


def seconds(*command) -> float:
    return median(timed(subprocess.run, command, check=True, capture_output=True)[1] for _ in range(9))


def comparisons(seeds):
    larrey = Path(sys.executable).with_name("larrey")
    pairs = [(seconds(larrey, "--help"), seconds(sys.executable, "-c", "import typer")) for _ in seeds]
    yield Comparison("`larrey --help`", '`python -c "import typer"`', pairs, at_most=True)
