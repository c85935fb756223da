"""The most urgent leave first: by how much a plan breaks that, and the times that it bars to the less urgent."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import AdvertisedTrip, Bar
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.ontology.triage import Triage

#: In minutes. Times that are equal on paper may differ by rounding.
_ROUNDING = 1e-5
#: A trip that loads within so many minutes may be gone before the next round.
IMMINENT_MINUTES = 1.5
_FAR_AHEAD = 30


def minutes_passed_over(urgent: Iterable[AdvertisedTrip], others: Sequence[AdvertisedTrip], allowed: float) -> float:
    """Summed over each pair in which the urgent one is ready, and yet leaves more than `allowed` after the other."""
    total = 0.0
    for each in urgent:
        since, until = each.ready - _ROUNDING, each.start - allowed - _ROUNDING
        if since < until:
            for other in others:
                if since <= other.start < until and concerns(each, other):
                    total += until - other.start
    return total


def concerns(urgent: AdvertisedTrip, other: AdvertisedTrip) -> bool:
    return urgent.place == other.place and other.fleet in urgent.carriers and not other.is_pinned


def deciding(others: Iterable[AdvertisedTrip], ready: Iterable[tuple[str, float]]) -> tuple[AdvertisedTrip, ...]:
    """The few of the other red and yellow departures that say all about reds who are ready at those places and times.

    These are the reds who leave later than all who were ready before them, and the first yellows after each time.
    """
    reds, yellows = defaultdict(list), defaultdict(list)
    for each in others:
        if each.triage is Triage.RED:
            reds[each.place, each.carriers].append(each)
        elif each.triage is Triage.YELLOW and not each.is_pinned:
            yellows[each.place, each.fleet].append(each)
    kept: dict[tuple[str, ...], AdvertisedTrip] = {}
    for alike in reds.values():
        latest = 0.0
        for each in sorted(alike, key=lambda each: (each.ready, -each.start)):
            if each.start > latest:
                kept[each.patients], latest = each, each.start
    times = sorted(set(ready))
    for (place, _), alike in yellows.items():
        alike.sort(key=lambda each: each.start)
        starts = [each.start for each in alike]
        firsts = (bisect_left(starts, minute - _ROUNDING) for where, minute in times if where == place)
        kept |= {alike[index].patients: alike[index] for index in firsts if index < len(alike)}
    return tuple(kept.values())


def bars_from(departures: Iterable[AdvertisedTrip], briefing: Briefing, now: float, is_large: bool) -> tuple[Bar, ...]:
    """A yellow trip that is still some way off needs no margin yet, since the plan will change before it leaves.

    In a large incident a bar that ends far ahead is rounded up, or each new patient would move every later trip.
    """
    spans, step = defaultdict(list), briefing.margins.bar_step * is_large
    imminent, margin = now + briefing.times.load + IMMINENT_MINUTES, briefing.margins.passed_over
    last: dict[tuple[str, Triage, tuple[str, ...], float], float] = {}
    for each in departures:
        if each.likelihood == 1 and each.triage is not Triage.GREEN:
            kind = each.place, each.triage, each.carriers, each.ready
            if each.start > last.get(kind, -1):
                last[kind] = each.start
    for (place, triage, carriers, ready), start in last.items():
        untils = {Triage.GREEN: start - margin}
        if triage is Triage.RED and briefing.reds_go_first:
            untils[Triage.YELLOW] = max(start - LONGEST_PASSED_OVER, min(start - margin, imminent))
        for colour, until in untils.items():
            end = math.ceil(until / step) * step if step and until > now + _FAR_AHEAD else until
            for fleet in carriers if until > ready else ():
                spans[place, fleet, colour].append((ready, end))
    bars: list[Bar] = []
    for key, alike in sorted(spans.items()):
        for since, until in sorted(alike):
            if bars and bars[-1][:3] == key and since <= bars[-1].until + 2 * _ROUNDING:
                bars[-1] = bars[-1]._replace(until=max(until, bars[-1].until))
            else:
                bars.append(Bar(*key, since, until))
    return tuple(bars)


def first_allowed(bars: Iterable[Bar], place: str, fleet: str, triage: Triage, start: float) -> float:
    """The first minute from `start` on at which such a trip may leave."""
    for bar in bars:
        if bar.since - _ROUNDING <= start < bar.until - _ROUNDING and bar[:3] == (place, fleet, triage):
            return bar.until
    return start


def is_barred(bars: Iterable[Bar], departure: AdvertisedTrip) -> bool:
    if departure.is_pinned or departure.likelihood < 1:
        return False
    return first_allowed(bars, departure.place, departure.fleet, departure.triage, departure.start) > departure.start
