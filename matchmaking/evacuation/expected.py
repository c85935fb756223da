"""Turns a site's first count into victims who are still to be found, each with a time and a likelihood."""

import math
from collections.abc import Iterator
from dataclasses import replace

from larrey.environment.planning_state import FirstCount, PatientState, PlanningState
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
    silence = _silence(count, now)
    fading = 0.5 ** (silence / _HALF_LIFE)
    for colour in (each for each in LIVING if count.counts.get(each) and each not in count.held):
        tagged, counted = count.tagged.get(colour, 0), count.counts[colour]
        known = tagged + count.walked_in.get(colour, 0)
        spacing = _spacing(count, colour, now)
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


def untagged(count: FirstCount, now: float) -> dict[Triage, int]:
    """Those of the count who have not turned up. Nobody, once tagging has stopped for so long that none is likely."""
    fading = 0.5 ** (_silence(count, now) / _HALF_LIFE)
    is_over = count.last_tagged is not None and _MOST_LIKELY * fading < _LEAST_LIKELY
    known = {colour: count.tagged.get(colour, 0) + count.walked_in.get(colour, 0) for colour in LIVING}
    return {colour: 0 if is_over else max(0, round(count.counts.get(colour, 0) - known[colour])) for colour in LIVING}


def with_counts_filled_in(state: PlanningState) -> PlanningState:
    """For a forecast: each who is counted and not tagged is a patient, ready when the search should find them."""
    patients, held = dict(state.patients), dict(state.held)
    for count in state.first_counts:
        # Before the first tag, the search is taken to begin now, however long ago the count was made.
        searching = count.minute if count.last_tagged is None else state.now
        for colour, missing in untagged(count, state.now).items():
            for number in range(1, 1 + missing):
                name = f" {count.place} {colour} {count.tagged.get(colour, 0) + number}"
                ready = round(state.now + max(_SOONEST, number * _spacing(count, colour, searching)), 1)
                profile = PatientProfile(name, colour, state.places[count.place], count.landing)
                (held if colour in count.held else patients)[name] = PatientState(profile, count.place, ready)
    return replace(state, patients=patients, held=held, first_counts=())


def is_untagged(patient: str) -> bool:
    return patient.startswith(" ")


def _silence(count: FirstCount, now: float) -> float:
    return max(0, now - max(count.minute, count.last_tagged or 0))


def _spacing(count: FirstCount, colour: Triage, now: float) -> float:
    """The minutes from one find of a colour to the next."""
    counted, searched = sum(count.counts.values()), max(0, now - count.minute)
    pace = (sum(count.tagged.values()) + counted / 4) / (searched + _SEARCH_MINUTES / 4)
    return counted / count.counts[colour] / pace


def _at_least(number: float, counted: int) -> float:
    """The chance that there really are so many."""
    return 0.5 * math.erfc(math.log((number - 0.5) / counted) / _COUNT_ERROR / math.sqrt(2)) if number >= 1 else 1
