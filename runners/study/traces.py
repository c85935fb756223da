"""A trace as a graph of who wrote to whom, and as a sequence diagram."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import networkx as nx

from larrey.agents.runtime.messages import role_of
from larrey.environment.reading.text import read_text
from larrey.ontology.errors import refusal

_HEADER = ("n", "round", "bytes", "performative", "sender", "receiver", "stage", "type")


def read_trace(path: Path) -> list[dict[str, Any]]:
    """Each message without its content."""
    messages = []
    for number, line in enumerate(read_text(path, []).splitlines(), start=1):
        try:
            if line.strip():
                fields = json.loads(line)
                messages.append({name: fields[name] for name in _HEADER})
        except (ValueError, KeyError, TypeError):
            raise refusal(f"{path}, line {number}", "not a line of a trace written by --trace") from None
    return messages


def message_graph(messages: Sequence[dict[str, Any]]) -> "nx.MultiDiGraph[str]":
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for message in messages:
        ends = message["sender"], message["receiver"]
        graph.add_nodes_from((agent, {"role": role_of(agent)}) for agent in ends)
        graph.add_edge(*ends, **{name: value for name, value in message.items() if name not in {"sender", "receiver"}})
    return graph


def draw_sequence(messages: Sequence[dict[str, Any]], path: Path) -> None:
    """Time runs downwards. The file's ending decides its format."""
    from matplotlib.figure import Figure

    agents = sorted({message[end] for message in messages for end in ("sender", "receiver")})
    column = {agent: index for index, agent in enumerate(agents)}
    colours = {
        stage: f"C{index}" for index, stage in enumerate(dict.fromkeys(message["stage"] for message in messages))
    }
    figure = Figure(figsize=(3 + 0.8 * len(agents), 1.8 + 0.24 * len(messages)), layout="constrained")
    axes = figure.subplots()
    axes.vlines(range(len(agents)), -1, len(messages), color="0.85", linewidth=1)
    for row, message in enumerate(messages):
        start, end, colour = column[message["sender"]], column[message["receiver"]], colours[message["stage"]]
        axes.annotate(
            "", (end, row), (start, row), arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        )
        axes.text(min(start, end) + 0.08, row - 0.12, f"{message['performative']}: {message['type']}", fontsize=7)
    for stage, colour in colours.items():
        axes.plot([], [], color=colour, label=stage)
    axes.set_xticks(range(len(agents)), agents, rotation=35, ha="left", fontsize=8, parse_math=False)
    axes.set_yticks(range(len(messages)), [str(message["n"]) for message in messages], fontsize=7)
    axes.set(ylim=(len(messages), -1), xlim=(-0.3, len(agents) - 0.3))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside lower center", ncols=len(colours), frameon=False, fontsize=8)
    try:
        figure.savefig(path, dpi=110)
    except (OSError, ValueError) as error:
        raise refusal(path, f"cannot be written ({error})") from error
