"""Measures Larrey beside its rivals, and writes the figures into docs/benchmarks.md. `make bench` runs it.

Each part replaces its own rows when it ends. It needs the `bench` extra, Java, Prosody, Chromium and an idle machine.
"""

import argparse
import re
from functools import partial
from pathlib import Path

import console
import exact
import live
import long_running
import machines
import market
import news
import reasoning
import routing
import stanzas
import startup

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def parts(road_map: Path | None) -> dict:
    return {
        "exact": exact.comparisons,
        "classic": market.beside_classic,
        "stanzas": stanzas.comparisons,
        "growth": market.growth,
        "joins": market.joins,
        "reasoning": reasoning.comparisons,
        "routing": partial(routing.comparisons, road_map=road_map),
        "startup": startup.comparisons,
        "live": live.comparisons,
        "crowd": live.crowd,
        "news": news.comparisons,
        "largest": news.largest,
        "chains": news.chains,
        "restart": long_running.start,
        "sites": long_running.sites,
        "maps": long_running.maps,
        "console": console.comparisons,
        "hosts": machines.hosts,
        "dask": machines.dask,
    }


def with_rows(page: str, part: str, rows: list[str]) -> str:
    """A part's rows are those that carry its name in a comment."""
    mark = f"<!-- {part} -->"
    marked = "".join(row.replace("| ", f"| {mark}", 1) + "\n" for row in rows)
    page, found = re.subn(rf"(?m)(^\| {mark}.*\n)+", lambda _: marked, page)
    if found != 1:
        raise SystemExit(f"{PAGE} should have one run of rows marked {mark}")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts(None))}; all if none is named")
    parser.add_argument("--roads", type=Path, help="the map for `routing`")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    known = parts(arguments.roads)
    chosen = arguments.parts or list(known)
    if unknown := set(chosen) - known.keys():
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    if "routing" in chosen and not (arguments.roads and arguments.roads.is_file()):
        parser.error("`routing` needs an OpenStreetMap file: make bench ROADS=FILE")
    for part in chosen:
        rows = [each.row() for each in known[part](range(arguments.seeds))]
        print(*rows, sep="\n", flush=True)
        PAGE.write_text(with_rows(PAGE.read_text("utf-8"), part, rows), "utf-8")


if __name__ == "__main__":
    main()
