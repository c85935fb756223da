"""How fast traffic moves on a way: by its limit, whether posted or implied, or else by its class."""

import math
import re
from collections.abc import Mapping

from larrey.environment.roads.signs import Signs

#: Free-flow km/h on a street with no limit.
SPEEDS: dict[str, float] = {
    "motorway": 85,
    "motorway_link": 42,
    "trunk": 72,
    "trunk_link": 36,
    "primary": 55,
    "primary_link": 28,
    "secondary": 47,
    "secondary_link": 24,
    "tertiary": 36,
    "tertiary_link": 20,
    "unclassified": 24,
    "residential": 23,
    "road": 20,
    "service": 13,
    "living_street": 9,
    "track": 10,
    "pedestrian": 8,
    "busway": 30,
    **dict.fromkeys(("footway", "cycleway", "bridleway", "path"), 8),
}
SHARE_OF_LIMIT = 0.8
SIGNAL_SECONDS = 2.0

#: The keys that may name a limit, such as `DE:rural`, instead of giving it. The first that is understood holds.
IMPLYING_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")

_KM_PER_MILE = 1.609344
_KMH_PER_UNIT = {"": 1, "mph": _KM_PER_MILE, "knots": 1.852}
_COUNTING_IN_MILES = {"gb", "uk", "us"}
#: Germany's advisory speed.
_UNLIMITED_KMH = 130
#: The general limits for cars in km/h: urban, rural, on trunk roads and on motorways. None where they vary.
_NATIONAL_LIMITS: dict[str, tuple[float | None, ...]] = {
    "at": (50, 100, 100, 130),
    "be": (50, None, 120, 120),
    "be-bru": (30, 70, 120, 120),
    "be-vlg": (50, 70, 120, 120),
    "be-wal": (50, 90, 120, 120),
    "bg": (50, 90, 120, 140),
    "by": (60, 90, None, 110),
    "ch": (50, 80, 100, 120),
    "cz": (50, 90, 110, 130),
    "de": (50, 100, None, _UNLIMITED_KMH),
    "dk": (50, 80, None, 130),
    "es": (50, 90, 90, 120),
    "fi": (50, 80, None, None),
    "fr": (50, 80, 110, 130),
    "hu": (50, 90, 110, 130),
    "it": (50, 90, 110, 130),
    "li": (50, 80, None, None),
    "lu": (50, 90, None, 130),
    "nl": (50, 80, 100, 100),
    "no": (50, 80, None, 110),
    "pl": (50, 90, 100, 140),
    "pt": (50, 90, 100, 120),
    "ro": (50, 90, 100, 130),
    "ru": (60, 90, None, 110),
    "se": (50, 70, None, 110),
    "sk": (50, 90, None, 130),
    "ua": (50, 90, 110, 130),
    "za": (60, 100, None, 120),
    **dict.fromkeys(("gb", "uk"), tuple(_KM_PER_MILE * mph for mph in (30, 60, 70, 70))),
}
_COLUMNS = {
    "urban": 0, "nsl_restricted": 0, "rural": 1, "nsl_single": 1, "national": 1,
    "trunk": 2, "motorroad": 2, "expressway": 2, "nsl_dual": 2, "motorway": 3,
}  # fmt: skip
_LIMITS_ANYWHERE = {"walk": 7, "living_street": 10, "bicycle_road": 30, "cyclestreet": 30, "none": _UNLIMITED_KMH}
#: Lanes on which nobody drives at the general limit of the countryside around them.
_SLOWER_THAN_ANY_ROAD_KMH = 15
_ROUGH_KMH = {
    "gravel": 35, "unpaved": 35, "ground": 30, "dirt": 30, "grass": 20, "sand": 15, "mud": 10, "cobblestone": 30,
    "bad": 35, "robust_wheels": 35, "very_bad": 15, "high_clearance": 15,
}  # fmt: skip
_POSTED = re.compile(r"(?<![\w.:])(\d+(?:\.\d+)?)\s*(mph|knots)?")
_IMPLIED = re.compile(r"(?:(([a-z]{2})(?:-\w+)?):)?(?:(?:zone:?)?(\d{1,3})|(\w+))")


def speed(signs: Signs, by_class: Mapping[str, float]) -> float:
    """In km/h. `by_class` replaces entries of `SPEEDS`."""
    kind, stated = signs["highway"], signs["maxspeed"].lower()
    usual = by_class.get(kind, SPEEDS[kind])
    posted = [float(number) * _KMH_PER_UNIT[unit] for number, unit in _POSTED.findall(stated) if float(number) > 0]
    names = (
        name.strip() for text in (stated, *(signs[key].lower() for key in IMPLYING_KEYS)) for name in text.split(";")
    )
    if posted:
        kmh = SHARE_OF_LIMIT * min(posted)
    elif implied := next(filter(None, map(_implied_limit, names)), None):
        kmh = min(SHARE_OF_LIMIT * implied, usual if SPEEDS[kind] < _SLOWER_THAN_ANY_ROAD_KMH else math.inf)
    else:
        kmh = usual
    return min(kmh, *(_ROUGH_KMH.get(signs[key], kmh) for key in ("surface", "smoothness")))


def _implied_limit(name: str) -> float | None:
    if not (match := _IMPLIED.fullmatch(name)):
        return None
    region, country, zone, context = match.groups()
    if zone:
        return int(zone) * (_KM_PER_MILE if country in _COUNTING_IN_MILES else 1)
    limits = _NATIONAL_LIMITS.get(region) or _NATIONAL_LIMITS.get(country)
    return limits[_COLUMNS[context]] if limits and context in _COLUMNS else _LIMITS_ANYWHERE.get(context)
