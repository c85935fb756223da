"""Where a team or vehicle goes when all that is known is how many victims each site has."""

import math
from collections import Counter

from larrey.environment.simulation.policy import Go, Picture
from larrey.environment.world import World
from larrey.ontology.profiles import Position


class Staging:
    """Shares each kind of team out over the sites in proportion to their victims. Those who ride together stay so."""

    def __init__(self, world: World) -> None:
        responders, vehicles = world.scenario.responders, world.scenario.vehicles
        self._crew = {each.id: each.id for each in vehicles} | {each.id: each.vehicle or each.id for each in responders}
        self._kind = {each.id: "vehicle" for each in vehicles} | {
            each.vehicle or each.id: each.type for each in responders
        }
        self._posts: dict[str, str] = {}

    def first_move(self, name: str, picture: Picture, victims: Counter[str]) -> Go | None:
        crew = self._crew[name]
        if picture.begun[name] or not (crew in self._posts or +victims):
            return None
        if crew not in self._posts:
            there = Counter(site for other, site in self._posts.items() if self._kind[other] == self._kind[crew])
            reachable = {site: minutes for site in +victims if (minutes := minutes_to(picture, name, site)) < math.inf}
            if not reachable:
                return None
            self._posts[crew] = min(reachable, key=lambda site: (there[site] / victims[site], reachable[site]))
        return None if picture.is_at(name, self._posts[crew]) else Go(self._posts[crew], is_aboard=True)


def minutes_to(picture: Picture, name: str, place: str) -> float:
    end = Position.of(picture.world.pickup_places[place])
    return picture.world.minutes_for(name, picture.whereabouts[name], end, picture.now)
