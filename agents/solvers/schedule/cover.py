"""Sees to it that every site can get every skill that it needs."""

import numpy as np

from larrey.agents.solvers.schedule.arrays import NEVER, NOBODY
from larrey.environment.geometry import Flags, Floats, Ints


def cover(needs: Flags, skills: Flags, journeys: Floats) -> tuple[Ints, Flags]:
    """The site that each crew must cover, or NOBODY, and the crews that must go from site to site.

    `needs` has a row for each site, and `skills` and `journeys` one for each crew. The scarcest skill is seen to first.
    """
    roams = np.zeros(len(skills), bool)
    while True:
        posts = np.full(len(skills), NOBODY)
        lacking = needs & ~((journeys[roams] < NEVER).T @ skills[roams])
        for skill in skills.sum(axis=0).argsort(kind="stable").tolist():
            for site in np.flatnonzero(lacking[:, skill]).tolist():
                able = np.flatnonzero(skills[:, skill] & (posts == NOBODY) & ~roams & (journeys[:, site] < NEVER))
                if len(able):
                    # One that is there already stays.
                    crew = min(
                        able,
                        key=lambda c: (journeys[c, site] > 0, -(skills[c] & lacking[site]).sum(), journeys[c, site]),
                    )
                    posts[crew] = site
                    lacking[site] &= ~skills[crew]
        wanted = skills[:, lacking.any(axis=0)].any(axis=1) & ~roams
        if not wanted.any():
            return posts, roams
        roams |= wanted
