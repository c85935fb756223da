"""Where a team or vehicle goes when all that is known is how many victims each site has."""

import math
from collections import Counter
from collections.abc import Iterable

from larrey.environment.simulation.policy import FieldKnowledge
from larrey.environment.world import World


class Staging:
    """Shares each kind of team out over the sites in proportion to their victims. Those who ride together stay so."""

    def __init__(self, world: World) -> None:
        responders, vehicles = world.scenario.responders, world.scenario.vehicles
        self._crew = {each.id: each.id for each in vehicles} | {each.id: each.vehicle or each.id for each in responders}
        self._kind = {each.id: "vehicle" for each in vehicles} | {
            each.vehicle or each.id: each.type for each in responders
        }
        self._posts: dict[str, str] = {}

    def first_site(self, name: str, picture: FieldKnowledge, needing: Iterable[str] = ()) -> str | None:
        """For one who has done nothing yet. `needing` are the found victims to count beside those who are missing."""
        if picture.begun[name]:
            return None
        if (crew := self._crew[name]) not in self._posts:
            victims = Counter(map(picture.site_of, needing))
            victims += Counter({site: counts.total() for site, counts in picture.missing().items()})
            there = Counter(site for other, site in self._posts.items() if self._kind[other] == self._kind[crew])
            reachable = {site: minutes for site in victims if (minutes := picture.minutes_to(name, site)) < math.inf}
            if not reachable:
                return None
            self._posts[crew] = min(reachable, key=lambda site: (there[site] / victims[site], reachable[site]))
        return None if picture.is_at(name, self._posts[crew]) else self._posts[crew]
