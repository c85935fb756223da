"""The places that the vehicles of a live incident drive between, some of them found from patients' positions."""

from collections.abc import Mapping
from itertools import count

from larrey.environment.geometry import Point, metres_between, point_of
from larrey.environment.live.casualty import Casualty
from larrey.environment.live.facts import Facts
from larrey.ontology.profiles import Position

#: A vehicle this near a place is at it.
_AT_PLACE_M = 150
#: Any other position is rounded to about 100 m, since each new one means new routes.
_DECIMALS = 3


class Places:
    """A place that is found from patients is named after the first tag there, and never moves."""

    def __init__(self, site_distance_m: float) -> None:
        self._site_distance_m = site_distance_m
        self.positions: dict[str, Position] = {}
        self._stated: dict[str, Position] = {}
        self._sites: dict[str, Position] = {}
        self._found: dict[str, Position] = {}
        self._pick_ups: dict[Point, str] = {}
        self._stands: dict[Point, Position] = {}

    def update(self, facts: Facts) -> None:
        stated = {name: Position.of(each) for name, each in facts.places.items()}
        if stated != self._stated:
            self._stated, self._sites = stated, {name: stated[name] for name in facts.sites}
            self._found = {name: each for name, each in self._found.items() if name not in stated}
            self.positions, self._pick_ups, self._stands = stated | self._found, {}, {}

    def of(self, facts: Facts, casualty: Casualty) -> str | None:
        """Where the patient was tagged, if that is known."""
        if (site := facts.tagged_at(casualty)[0]) in self._stated:
            return site
        return self.around(fix.point, casualty.id) if (fix := facts.fix_on_scene(casualty)) else None

    @property
    def first(self) -> str | None:
        """Where one with no position is taken to be: at the first site, or else with the others."""
        return next(iter(self._sites or self._found), None)

    def around(self, point: Point, tag: str) -> str:
        if point not in self._pick_ups:
            known = (_nearest(point, each, self._site_distance_m) for each in (self._sites, self._found))
            self._pick_ups[point] = next(filter(None, known), None) or self._found_at(point, tag)
        return self._pick_ups[point]

    def stand(self, point: Point) -> Position:
        """Where a vehicle that reports this point starts from."""
        point = round(point[0], _DECIMALS), round(point[1], _DECIMALS)
        if point not in self._stands:
            place = _nearest(point, self.positions, _AT_PLACE_M)
            self._stands[point] = self.positions[place] if place else Position(*point)
        return self._stands[point]

    def _found_at(self, point: Point, tag: str) -> str:
        names = (f"site-{tag}" if number == 1 else f"site-{tag}-{number}" for number in count(1))
        name = next(each for each in names if each not in self.positions)
        self._found[name] = Position(*point, (name,))
        self.positions, self._stands = self._stated | self._found, {}
        return name

    def copy(self) -> "Places":
        copied = Places(self._site_distance_m)
        copied._found = dict(self._found)
        return copied


def _nearest(point: Point, places: Mapping[str, Position], metres: float) -> str | None:
    nearest = min(((metres_between(point, point_of(each)), name) for name, each in places.items()), default=None)
    return nearest[1] if nearest and nearest[0] <= metres else None
