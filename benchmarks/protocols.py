"""What each protocol costs in communication, on the same cases and in memory: the table of docs/studies.md."""

import argparse
from unittest.mock import patch

from larrey.agents.runtime.counting import MessageCounter
from larrey.environment.generator import Case
from larrey.runners import api

SIZES = (50, 200, 1000)
#: Each command's protocols, with the most patients that they are run for.
PROTOCOLS = (
    ("plan", "classic", 200),
    ("plan", "market", 1000),
    ("plan", "exact", 1000),
    ("evacuate", "peer", 1000),
    ("evacuate", "exact", 200),
)
#: For `exact` of `evacuate`, whose solver sends no message while it works.
SECONDS = 1


def row(world: api.World, command: str, protocol: str) -> str:
    limit = {"seconds": SECONDS} if command == "evacuate" else {}
    with patch.object(MessageCounter, "quiet", autospec=True, side_effect=MessageCounter.quiet) as barrier:
        messages = getattr(api, command)(world, protocol=protocol, transport="memory", **limit).messages
    role, load = max(messages.busiest.items(), key=lambda each: each[1])
    cells = (
        f"{len(world.patients):,}",
        f"`{command}`",
        f"`{protocol}`",
        f"{messages.total:,}",
        f"{messages.bytes / 1e6:.2f}",
        f"{messages.rounds:,}",
        f"{barrier.call_count:,}",
        role,
        f"{load / messages.total:.0%}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    sizes = parser.parse_args().sizes
    print("| patients | command | protocol | messages | MB | rounds | barriers | busiest agent | its share |")
    print("|--:|---|---|--:|--:|--:|--:|---|--:|")
    for size in sizes:
        world = api.load(Case(size, vehicles_per_patient=0.3).scenario())
        for command, protocol, most in PROTOCOLS:
            if size <= most:
                print(row(world, command, protocol), flush=True)


if __name__ == "__main__":
    main()
