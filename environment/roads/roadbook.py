"""A street map cut into roads that run from junction to junction, held as arrays.

Road r has two edges: 2r runs along its points and 2r + 1 against them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, groupby, pairwise

import numpy as np

from larrey.environment.geometry import Floats, Ints, in_space, nearest_on_segments, point_of
from larrey.environment.roads.speeds import SIGNAL_SECONDS
from larrey.environment.roads.streets import Street, StreetMap
from larrey.ontology.records import Closure


class Roadbook:
    def __init__(self, street_map: StreetMap) -> None:
        pieces = list(_cut_at_junctions(street_map))
        if not pieces:
            raise ValueError("the map holds no road that a car can use; it may be truncated")
        self.kinds = [street.kind for street, _ in pieces]
        self.names = [street.name for street, _ in pieces]
        self.roads_of_street: defaultdict[int, list[int]] = defaultdict(list)
        for road, (street, _) in enumerate(pieces):
            self.roads_of_street[street.id].append(road)

        nodes = list(chain.from_iterable(run for _, run in pieces))
        #: The points of all roads, one road after another; road r starts at `first[r]`.
        self.points: Floats = np.array([street_map.points[node] for node in nodes])
        self.first: Ints = np.cumsum([0, *(len(run) for _, run in pieces)])
        self.space = in_space(self.points)
        self.road_of_point: Ints = np.repeat(np.arange(len(pieces)), np.diff(self.first))
        #: Segment i runs from point i to point i + 1.
        self.segments: Ints = np.flatnonzero(np.diff(self.road_of_point) == 0)

        travelled = np.zeros(len(nodes))
        travelled[self.segments + 1] = np.linalg.norm(self.space[self.segments + 1] - self.space[self.segments], axis=1)
        travelled = travelled.cumsum()
        #: Metres from the start of its road to each point.
        self.along: Floats = travelled - travelled[self.first[self.road_of_point]]
        self.metres: Floats = self.along[self.first[1:] - 1]

        self.junction_of_node: dict[int, int] = {}
        self.tails = self._number_junctions([run for _, run in pieces], street_map.barriers)
        self.heads: Ints = self.tails.reshape(-1, 2)[:, ::-1].ravel()

        kmh = np.array([(street.forward_kmh, street.backward_kmh) for street, _ in pieces], dtype=float).ravel()
        signals = street_map.signals
        stops = [len(signals.intersection(passed)) for _, run in pieces for passed in (run[1:], run[:-1])]
        driving = np.divide(3.6 * self.metres.repeat(2), kmh, out=np.full(len(kmh), np.inf), where=kmh > 0)
        #: Time to drive each edge; infinite against a one-way street.
        self.seconds: Floats = driving + SIGNAL_SECONDS * np.array(stops)

    def _number_junctions(self, runs: list[list[int]], barriers: set[int]) -> Ints:
        """The junction at which each edge starts. Every road gets a dead end of its own at a barrier."""
        tails, total = [], 0
        for node in chain.from_iterable((run[0], run[-1]) for run in runs):
            junction = total if node in barriers else self.junction_of_node.setdefault(node, total)
            tails.append(junction)
            total += junction == total
        return np.array(tails)

    @cached_property
    def exits(self) -> list[list[int]]:
        """The edges that may be driven out of each junction."""
        exits: list[list[int]] = [[] for _ in range(self.tails.max() + 1)]
        for edge in np.flatnonzero(np.isfinite(self.seconds)).tolist():
            exits[self.tails[edge]].append(edge)
        return exits

    def line(self, road: int) -> Floats:
        return self.points[self.first[road] : self.first[road + 1]]

    def stretch(self, edge: int, start: float = 0, end: float = 1) -> Floats:
        """The line of an edge between two shares of its length, in driving order."""
        road, backward = divmod(edge, 2)
        low, high = self.metres[road] * np.array((1 - end, 1 - start) if backward else (start, end))
        line, along = self.line(road), self.along[self.first[road] : self.first[road + 1]]
        marks = np.concatenate([[low], along[(low < along) & (along < high)], [high]])
        stretch = np.column_stack([np.interp(marks, along, line[:, axis]) for axis in (0, 1)])
        return stretch[::-1] if backward else stretch

    def roads_through(self, closures: Sequence[Closure]) -> set[int]:
        starts, ends = self.space[self.segments], self.space[self.segments + 1]
        roads: set[int] = set()
        for closure in closures:
            _, gaps = nearest_on_segments(point_of(closure), starts, ends)
            roads.update(self.road_of_point[self.segments[gaps <= closure.radius_m]].tolist())
        return roads


def _cut_at_junctions(street_map: StreetMap) -> Iterator[tuple[Street, list[int]]]:
    runs = [
        (street, [node for node, _ in groupby(run)])
        for street in street_map.streets
        for on_map, run in groupby(street.nodes, street_map.points.__contains__)
        if on_map
    ]
    uses = Counter(chain.from_iterable(run for _, run in runs))
    for street, run in runs:
        inner = (i for i in range(1, len(run) - 1) if uses[run[i]] > 1 or run[i] in street_map.barriers)
        if len(run) > 1:
            for start, end in pairwise([0, *inner, len(run) - 1]):
                yield street, run[start : end + 1]
