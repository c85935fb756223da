import tracemalloc

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage

from larrey.environment.geometry import in_space
from larrey.environment.linkage import ward_merges
from larrey.environment.settings import Settings
from larrey.environment.sites import clusters

SCATTERED = np.random.default_rng(0).normal((50, 10), 0.005, (3000, 2))
GRID = np.array([(50 + n // 14 / 500, 10 + n % 14 / 500) for n in range(200)])


@pytest.mark.parametrize("points", [SCATTERED[:2], SCATTERED[:300], SCATTERED[:300].round(3), GRID])
@pytest.mark.parametrize("most_for_a_table", [0, 2000])
def test_the_groups_are_scipys_at_every_step(points, most_for_a_table, monkeypatch):
    monkeypatch.setattr("larrey.environment.linkage._MOST_FOR_A_TABLE", most_for_a_table)
    space = in_space(points)
    theirs, ours = [{n} for n in range(len(space))], [{n} for n in range(len(space))]
    for (one, other, height, _), merge in zip(linkage(space, "ward"), ward_merges(space), strict=True):
        centres = [space[list(ours[each])].mean(axis=0) for each in merge[:2]]
        assert merge.apart == pytest.approx(np.linalg.norm(centres[0] - centres[1]), abs=1e-6)
        theirs.append(theirs[int(one)] | theirs[int(other)])
        ours[merge.later] |= ours[merge.earlier]
        assert height == 0 or ours[merge.later] == theirs[-1]


def test_memory_grows_in_step_with_the_victims():
    points = [*map(tuple, SCATTERED.tolist())]
    tracemalloc.start()
    try:
        clusters(points, Settings())
        assert tracemalloc.get_traced_memory()[1] < 1500 * len(points)
    finally:
        tracemalloc.stop()
