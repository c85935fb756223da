"""Turns a site's first count into victims who are still to be found, each with a time and a likelihood."""

import math
from collections.abc import Iterator

from larrey.environment.planning_state import FirstCount, PatientState
from larrey.ontology.profiles import PatientProfile, Position
from larrey.ontology.triage import LIVING, Triage

#: The spread of a first count around the truth, on a log scale.
_COUNT_ERROR = 0.3
#: A site is taken to be searched in about this many minutes, until its own pace is known. That errs on the early
#: side, since a vehicle that is there too soon costs less than one that comes too late.
_SEARCH_MINUTES = 14
#: After this many minutes in which nobody is tagged, those who are missing are half as likely.
_HALF_LIFE = 15
_SOONEST, _LEAST_LIKELY, _MOST_LIKELY = 3, 0.25, 0.9
#: An earlier guess stands while it is off by no more than this in likelihood, and by this share of the time to go.
_AS_LIKELY, _AS_SOON = 0.25, 0.6


def expected_victims(count: FirstCount, position: Position, now: float, most: int) -> Iterator[PatientState]:
    """At most `most` of each serious colour, and one green who stands for the rest.

    The next is not expected sooner than the last was found ago, so that a silent site holds no vehicle for long.
    The n-th victim of a colour keeps its id until n have been tagged. No tag can have such an id.
    """
    silence = max(0, now - max(count.minute, count.last_tagged or 0))
    fading, searched = 0.5 ** (silence / _HALF_LIFE), max(0, now - count.minute)
    all_tagged = sum(count.tagged.values())
    pace = (all_tagged + sum(count.counts.values()) / 4) / (searched + _SEARCH_MINUTES / 4)
    for colour in (each for each in LIVING if count.counts.get(each)):
        tagged, counted = count.tagged.get(colour, 0), count.counts[colour]
        known = tagged + count.walked_in.get(colour, 0)
        spacing = sum(count.counts.values()) / counted / pace
        for number in range(1, 1 + (1 if colour is Triage.GREEN else most)):
            likelihood = (
                _MOST_LIKELY * fading * _at_least(known + number, counted) / max(_at_least(known, counted), 0.5)
            )
            if likelihood < _LEAST_LIKELY:
                break
            name = f" {count.place} {colour} {1 if colour is Triage.GREEN else tagged + number}"
            ready = round(now + max(_SOONEST, silence, number * spacing), 1)
            profile = PatientProfile(name, colour, position, count.landing)
            yield PatientState(profile, count.place, ready, likelihood=round(likelihood, 1))


def still_holds(earlier: PatientState, fresh: PatientState, now: float) -> bool:
    """Whether an earlier guess at a victim is near enough, so that the vehicle that waits for it need not be told."""
    is_as_soon = abs(earlier.ready - fresh.ready) <= max(_SOONEST, _AS_SOON * (fresh.ready - now))
    is_as_likely = abs(earlier.likelihood - fresh.likelihood) <= _AS_LIKELY
    return earlier.ready > now and is_as_soon and is_as_likely and earlier.profile == fresh.profile


def _at_least(number: float, counted: int) -> float:
    """The chance that there really are so many."""
    return 0.5 * math.erfc(math.log((number - 0.5) / counted) / _COUNT_ERROR / math.sqrt(2)) if number >= 1 else 1
