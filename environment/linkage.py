"""Ward's clustering, in memory that grows in step with the points."""

from typing import NamedTuple

import numpy as np

from larrey.environment.geometry import Floats

#: SciPy needs a table of all distances, twice: 32 MB for so many points.
_MOST_FOR_A_TABLE = 2000


class Merge(NamedTuple):
    #: Each group is named by its last member, so the two go on as `later`.
    earlier: int
    later: int
    #: The distance between their centres.
    apart: float


def ward_merges(space: Floats) -> list[Merge]:
    """The cheapest first. The two ways differ only where rounding decides between merges that cost the same."""
    return _by_table(space) if 1 < len(space) <= _MOST_FOR_A_TABLE else _by_centres(space)


def _by_table(space: Floats) -> list[Merge]:
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import pdist

    groups, merges = [(name, 1) for name in range(len(space))], []
    for one, other, height, _ in linkage(pdist(space), "ward").tolist():
        (earlier, some), (later, more) = sorted((groups[int(one)], groups[int(other)]))
        groups.append((later, some + more))
        merges.append(Merge(earlier, later, height * ((some + more) / (2 * some * more)) ** 0.5))
    return merges


def _by_centres(space: Floats) -> list[Merge]:
    """The nearest-neighbour chain, as in SciPy, but with each distance worked out when it is needed."""
    # About the first point, since digits spent on the distance from the earth's centre would blur near ties.
    centres, sizes, names = np.array((space - space[0]).T, order="C"), np.ones(len(space)), np.arange(len(space))
    merges: list[Merge] = []
    costs: list[float] = []
    heights = np.zeros(len(space))
    chain: list[int] = []
    while (left := len(space) - len(merges)) > 1:
        if left < 0.9 * len(names):
            kept = np.flatnonzero(np.isfinite(centres[0]))
            chain = np.searchsorted(kept, chain).tolist()
            centres, sizes, names = np.ascontiguousarray(centres[:, kept]), sizes[kept], names[kept]
        chain = chain or [int(np.isfinite(centres[0]).argmax())]
        tip = chain[-1]
        steps = centres - centres[:, tip, None]
        steps *= steps
        squares = steps[0] + steps[1] + steps[2]
        cost = squares * (sizes * sizes[tip] / (sizes + sizes[tip]))
        cost[tip] = np.inf
        nearest = int(cost.argmin())
        if len(chain) < 2 or cost[nearest] < cost[chain[-2]]:
            chain.append(nearest)
            continue
        partner = chain[-2]
        del chain[-2:]
        earlier, later = sorted((tip, partner))
        # Rounding must not put a merge before those that made its groups.
        heights[names[later]] = max(cost[partner], heights[names[earlier]], heights[names[later]])
        costs.append(heights[names[later]])
        merges.append(Merge(int(names[earlier]), int(names[later]), float(np.sqrt(squares[partner]))))
        sizes[later] += sizes[earlier]
        centres[:, later] += (centres[:, earlier] - centres[:, later]) * (sizes[earlier] / sizes[later])
        centres[:, earlier] = np.inf
    return [merges[number] for number in np.argsort(costs, kind="stable")]
