"""Builds the routing graph so that no path in it breaks a turn restriction.

A restriction bans sequences of edges. Besides the junctions, the graph has one vertex for each
beginning of a banned sequence, from which the edge that would complete the ban is missing. So the
graph grows with the number of restrictions, not with the number of possible turns.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from larrey.environment.geometry import Ints
from larrey.environment.roads.roadbook import Roadbook
from larrey.environment.roads.streets import TurnRule

Edges: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Arcs:
    """Arc i leads from vertex `tails[i]` to vertex `heads[i]` by driving `edges[i]`."""

    tails: Ints
    heads: Ints
    edges: Ints
    vertex_count: int
    #: For each edge, the vertex at its end for one who set out on it.
    entered: Ints


def lawful_arcs(book: Roadbook, rules: Iterable[TurnRule]) -> Arcs:
    banned = {sequence for rule in rules for sequence in _banned_by(book, rule)}
    beginnings = sorted({sequence[:length] for sequence in banned for length in range(1, len(sequence))})
    vertex_after = {beginning: len(book.exits) + number for number, beginning in enumerate(beginnings)}

    entered = book.heads.copy()
    arcs = []
    for beginning, vertex in vertex_after.items():
        if len(beginning) == 1:
            entered[beginning[0]] = vertex
        for edge in book.exits[book.heads[beginning[-1]]]:
            endings = [(*beginning[start:], edge) for start in range(len(beginning) + 1)]
            if banned.isdisjoint(endings):
                head = next((vertex_after[ending] for ending in endings if ending in vertex_after), book.heads[edge])
                arcs.append((vertex, head, edge))

    drivable = np.flatnonzero(np.isfinite(book.seconds))
    plain = np.column_stack([book.tails[drivable], entered[drivable], drivable])
    tails, heads, edges = np.vstack([plain, np.array(arcs, dtype=np.int64).reshape(-1, 3)]).T
    return Arcs(tails, heads, edges, len(book.exits) + len(beginnings), entered)


def _banned_by(book: Roadbook, rule: TurnRule) -> Iterator[Edges]:
    described = list(_described_by(book, rule))
    if not rule.only:
        yield from described
        return
    allowed = {sequence[:length] for sequence in described for length in range(1, len(sequence) + 1)}
    for sequence in described:
        for length in range(1, len(sequence)):
            turns = ((*sequence[:length], edge) for edge in book.exits[book.heads[sequence[length - 1]]])
            yield from (turn for turn in turns if turn not in allowed)


def _described_by(book: Roadbook, rule: TurnRule) -> Iterator[Edges]:
    """The edge sequences that lead from the rule's first street, through the middle ones, into its last."""
    first, *middle, last = (book.roads_of_street.get(street, []) for street in rule.streets)
    between = {road for roads in middle for road in roads}
    open_ends: list[Edges] = [(edge,) for road in first for edge in (2 * road, 2 * road + 1)]
    while open_ends:
        sequence = open_ends.pop()
        junction = book.heads[sequence[-1]]
        driven = {edge // 2 for edge in sequence}
        if middle:
            may_end = all(driven.intersection(roads) for roads in middle)
        else:
            may_end = rule.node is not None and book.junction_of_node.get(rule.node) == junction
        for edge in book.exits[junction]:
            # From a street into itself, the only turn is the U-turn.
            if may_end and edge // 2 in last and (middle or first != last or rule.only or edge == sequence[0] ^ 1):
                yield (*sequence, edge)
            if edge // 2 in between - driven:
                open_ends.append((*sequence, edge))
