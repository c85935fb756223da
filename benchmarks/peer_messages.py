"""What a plan by `peer` costs in messages, and what its exchange adds. Prints a Markdown table."""

import argparse
from collections import Counter
from unittest.mock import patch

from larrey.agents.planning import engine
from larrey.environment.generator import Case
from larrey.runners import api

SIZES = (50, 200, 500, 2000)
#: The kinds with late finds play one round for each, which takes long for more patients than this.
_MOST_FOUND_LATE = 200


def scenario(size: int, kind: str) -> dict:
    """Four sites, eight hospitals, and one ambulance for five patients."""
    document = Case(size, vehicles_per_patient=0.2, late=0 if kind == "all at once" else size // 2).scenario()
    if kind == "with first counts":
        for site in document["sites"]:
            site["expected"] = Counter(each["triage"] for each in document["patients"] if each["site"] == site["id"])
    return document


def row(size: int, kind: str) -> str:
    world = api.load(scenario(size, kind))
    whole = api.evacuate(world, transport="memory")
    with patch.object(engine, "_MESSAGES_A_PATIENT", 0):
        least = api.evacuate(world, transport="memory")
    cells = (
        f"{size:,}",
        kind,
        f"{whole.messages.total / size:.1f}",
        f"{whole.messages.bytes / size / 1000:.0f}",
        f"{least.messages.total / size:.1f}",
        f"{whole.survivors / least.survivors - 1:+.1%}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    print("| patients | found | messages a patient | kB a patient ", end="")
    print("| messages without exchange | survivors gained by exchange |")
    print("|--:|---|--:|--:|--:|--:|")
    for size in parser.parse_args().sizes:
        for kind in ("all at once", "half of them later", "with first counts")[: 3 if size <= _MOST_FOUND_LATE else 1]:
            print(row(size, kind), flush=True)


if __name__ == "__main__":
    main()
