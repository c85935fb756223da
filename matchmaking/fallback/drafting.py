"""Draws up the lists of all sites together, by greedy list scheduling on top of a plan.

Places are given out once, in this order: to the planned, to those who are counted and not yet tagged, to some beyond
the count, and last a few that are kept for a need. Each goes where that patient's clock would be least.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from statistics import median

from larrey.environment.planning_state import FirstCount, PatientState
from larrey.environment.starting_state import starting_state
from larrey.environment.world import World
from larrey.matchmaking.evacuation.expected import is_untagged, with_counts_filled_in
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Decisions, Timetable
from larrey.matchmaking.fallback.bookings import Bookings, FallbackOption
from larrey.matchmaking.fallback.lists import Destination, Fallback, FallbackEntry, SiteLists
from larrey.matchmaking.fallback.needs import HospitalsByNeed, with_need
from larrey.matchmaking.warnings import unconfirmed_warning
from larrey.ontology.errors import refusal
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: Beyond those who wait or are counted, a list has this share more, and at least so many.
_SPARE_SHARE, _FEWEST_SPARE = 0.5, 3
#: For one need, at most this share of a list's length is added.
_KEPT_SHARE = 0.25
_MOST_COUNTED = 1000


def fallback_lists(timetable: Timetable, world: World) -> Fallback:
    """For the world's sites, and every other place where somebody waits or is counted, unless it is a hospital."""
    state = timetable.problem.state
    titles = {name: place.title for name, place in world.pickup_places.items()}
    places = [each.id for each in world.scenario.sites]
    places += [each.place for each in state.first_counts]
    places += [each.place for each in (*state.patients.values(), *state.held.values())]
    sites = {name: titles.get(name, name) for name in places if name in state.places.keys() - state.hospitals}
    return _Draft(timetable, sites).fallback(world, titles)


def lists_beforehand(world: World) -> Fallback:
    """From counts alone. A site that states none is expected to have the patients whom the scenario lists there."""
    state, listed = starting_state(world), defaultdict[str, Counter[Triage]](Counter)
    for name, patient in world.patients.items():
        if patient.triage in LIVING:
            listed[world.pickups[name].id][patient.triage] += 1
    counts = {**listed, **{each.place: each.counts for each in state.first_counts}}
    if not any(number for counted in counts.values() for number in counted.values()):
        cause = "none has victims; give a site a count, as in expected: {red: 5, yellow: 10, green: 30}"
        raise refusal(world.source, cause, "sites")
    first_counts = tuple(FirstCount(site, 0, counted, {}, {}) for site, counted in counts.items())
    problem = EvacuationProblem(replace(state, patients={}, vehicles={}, first_counts=first_counts))
    return fallback_lists(Timetable(problem, Decisions()), world)


class _Draft:
    def __init__(self, timetable: Timetable, sites: Mapping[str, str]) -> None:
        self._timetable, self._problem, self._sites = timetable, timetable.problem, sites
        self._needs, self._bookings = HospitalsByNeed(self._problem), Bookings(self._problem)
        #: By site and colour: who waits or is counted, the entries with a tag, and the others with their clocks.
        self._victims = defaultdict[tuple[str, Triage], list[PatientState]](list)
        self._tagged = defaultdict[tuple[str, Triage], list[FallbackEntry]](list)
        self._open = defaultdict[tuple[str, Triage], list[tuple[float, FallbackEntry]]](list)

        state = self._problem.state
        counts = tuple(
            replace(each, counts={colour: min(_MOST_COUNTED, number) for colour, number in each.counts.items()})
            for each in state.first_counts
        )
        filled = with_counts_filled_in(replace(state, first_counts=counts))
        victims = [
            each if is_untagged(name) else self._problem.patients[name] for name, each in filled.patients.items()
        ]
        victims += filled.held.values()
        for victim in sorted(victims, key=lambda each: each.ready):
            self._victims[victim.place, victim.triage].append(victim)
        self._book_loads()
        self._place_all(each for each in victims if each.triage in SERIOUS)
        self._place_all(each for each in victims if each.triage not in SERIOUS)
        for colour in LIVING:
            for spare in self._spares(colour):
                self._place(spare)
        for colour in SERIOUS:
            for need in self._needs.met_at[colour]:
                turns = list(sites)
                while turns:
                    turns = [site for site in turns if self._keep_one_for(need, site, colour)]

    def fallback(self, world: World, titles: Mapping[str, str]) -> Fallback:
        sites = {
            site: SiteLists(name=name, **{colour.value: self._entries(site, colour) for colour in LIVING})
            for site, name in self._sites.items()
        }
        listed = {(entry.hospital, colour) for each in sites.values() for colour in LIVING for entry in each.of(colour)}
        used = {hospital for hospital, _ in listed}
        return Fallback(
            needs=self._needs.labels,
            child_under=self._needs.child_under,
            hospitals={
                name: Destination(name=titles.get(name, name), helipad=name in self._problem.helipads)
                for name in self._problem.hospitals
                if name in used
            },
            sites=sites,
            warnings=[*self._shortages(sites), *unconfirmed_warning(world, listed)],
        )

    def _entries(self, site: str, colour: Triage) -> list[FallbackEntry]:
        last = self._problem.unconfirmed if colour in SERIOUS else ()
        ranked = sorted(self._open[site, colour], key=lambda pair: (pair[1].no_bed, pair[1].hospital in last, pair[0]))
        return [*self._tagged[site, colour], *(entry for _, entry in ranked)]

    def _shortages(self, sites: Mapping[str, SiteLists]) -> Iterator[str]:
        for site, lists in sites.items():
            for colour in LIVING:
                victims = len(self._victims[site, colour])
                beds = sum(not (entry.no_bed or entry.only) for entry in lists.of(colour))
                if beds < victims:
                    yield f"{lists.name} has a bed for {beds} of its {victims} {colour} patients."
                elif not lists.of(colour):
                    yield f"{lists.name} has no hospital for a {colour} patient."

    def _book_loads(self) -> None:
        for name, trip in sorted(self._timetable.trip_of.items(), key=lambda pair: pair[1].end):
            if name not in self._problem.patients:
                self._bookings.book(trip.hospital, self._problem.everybody[name].triage, trip.end)

    def _place_all(self, victims: Iterable[PatientState]) -> None:
        """The plan holds for the tagged, unless the more urgent have taken a green's bed."""
        timetable, problem, bookings = self._timetable, self._problem, self._bookings
        unplanned = []
        for victim in sorted(victims, key=lambda each: timetable.care.get(each.id, math.inf)):
            trip, hospital = timetable.trip_of.get(victim.id), timetable.hospital_of(victim.id)
            if hospital is None or not self._holds(victim, hospital):
                unplanned.append(victim)
                continue
            minutes = trip.end - trip.start if trip else problem.times.between(victim.place, hospital, False)
            option = FallbackOption(not bookings.has_bed(hospital, victim.triage), 0, minutes, hospital)
            self._tagged[victim.place, victim.triage].append(self._entry(option, victim))
            bookings.book(hospital, victim.triage, trip.end if trip else bookings.arrival(victim, minutes))
        for victim in sorted(unplanned, key=lambda each: (LIVING.index(each.triage), each.ready)):
            self._place(victim)

    def _holds(self, patient: PatientState, hospital: str) -> bool:
        """A flight that is not ordered yet cannot be ordered without a link."""
        timetable = self._timetable
        if patient.profile.pinned_hospital:
            return True
        if trip := timetable.trip_of.get(patient.id):
            if trip.vehicle in timetable.orders and patient.id in timetable.orders[trip.vehicle].patients:
                return True
            if trip.vehicle in self._problem.aircraft:
                return False
        return patient.triage in SERIOUS or self._bookings.has_bed(hospital, patient.triage)

    def _spares(self, colour: Triage) -> list[PatientState]:
        """The sites take turns, in proportion to their numbers."""
        turns = []
        for site in self._sites:
            count = max(_FEWEST_SPARE, math.ceil(_SPARE_SHARE * len(self._victims[site, colour])))
            turns += [(number / count, self._stranger(site, colour, -1)) for number in range(count)]
        return [spare for _, spare in sorted(turns, key=lambda pair: pair[0])]

    def _keep_one_for(self, need: str, site: str, colour: Triage) -> bool:
        """Whether a hospital that meets the need, and is not on the list, has a place that beats what the list has."""
        listed = [(clock, entry.hospital) for clock, entry in self._open[site, colour] if not entry.only]
        if sum(entry.only == need for _, entry in self._open[site, colour]) >= _KEPT_SHARE * len(listed):
            return False
        plain = self._stranger(site, colour, 0)
        needy = with_need(plain, need)
        usual, special = (self._problem.terms(each).hospitals for each in (plain, needy))
        to_beat = median([clock - usual[name] + special[name] for clock, name in listed])
        option = self._bookings.best(needy, self._needs.met_at[colour][need] - {name for _, name in listed})
        if option is None or option.no_bed or option.clock >= to_beat:
            return False
        self._take(option, needy, need)
        return True

    def _stranger(self, site: str, colour: Triage, index: int) -> PatientState:
        """An adult of whom only the colour is known, ready with the first or the last of the site's victims."""
        victims = self._victims[site, colour]
        profile = PatientProfile(f" {site}", colour, self._problem.state.places[site])
        return PatientState(profile, site, victims[index].ready if victims else 0)

    def _place(self, victim: PatientState) -> None:
        if option := self._bookings.best(victim):
            self._take(option, victim)

    def _take(self, option: FallbackOption, victim: PatientState, only: str | None = None) -> None:
        self._bookings.book(option.hospital, victim.triage, self._bookings.arrival(victim, option.minutes))
        if (entry := self._entry(option, victim, only)).patient:
            self._tagged[victim.place, victim.triage].append(entry)
        else:
            self._open[victim.place, victim.triage].append((option.clock, entry))

    def _entry(self, option: FallbackOption, victim: PatientState, only: str | None = None) -> FallbackEntry:
        is_shunned = option.no_bed or option.hospital in self._problem.unconfirmed
        return FallbackEntry(
            hospital=option.hospital,
            minutes=round(option.minutes, 1),
            patient=None if is_untagged(victim.id) else victim.id,
            suits=() if is_shunned else self._needs.suited(victim.triage, option.hospital),
            only=only,
            no_bed=option.no_bed,
        )
