"""The patients of a live incident as the engine is to see them: where each is fetched from, when, and needing what."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache, partial

from larrey.environment.geometry import point_of
from larrey.environment.live.beds import bed_of
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.clock import PlanningClock
from larrey.environment.live.departures import Departures
from larrey.environment.live.fleet import FleetTracker
from larrey.environment.live.places import Places
from larrey.environment.live.reports import Order
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import PatientState
from larrey.environment.world import World
from larrey.ontology.capacities import cabin_of
from larrey.ontology.chart import Stage
from larrey.ontology.contamination import needs_of_the_contaminated, takes_the_contaminated
from larrey.ontology.expressions import all_of, has_number
from larrey.ontology.families import family_ids
from larrey.ontology.knowledge import Ontology
from larrey.ontology.profiles import PatientProfile, Position, ServiceProfile
from larrey.ontology.triage import LIVING, Triage

#: One who is still trapped or contaminated is expected to need at least this share of the usual time, and as long
#: again as the work is overdue.
_STILL_TO_GO = 1 / 3
_CIRCUMSTANCES = "site", "hospital", "hold", "grounding"


@dataclass
class LastRound:
    """What was worked out for each tag, with all that it was made from."""

    #: The places, holds and such, on which `scenes` and `states` rest too.
    circumstances: object = None
    scenes: dict[str, tuple[Casualty, str | None]] = field(default_factory=dict)
    #: Only of those who simply wait, so that time changes nothing.
    states: dict[str, tuple[Casualty, PatientState]] = field(default_factory=dict)
    profiles: dict[str, tuple[object, PatientProfile]] = field(default_factory=dict)


class PatientStates:
    def __init__(
        self,
        sharing: Sharing,
        world: World,
        places: Places,
        fleet: FleetTracker,
        clock: PlanningClock,
        moment: datetime,
        earlier: LastRound,
    ) -> None:
        self._landings: dict[str, bool] = {}
        self._sharing, self._facts, self._moment = sharing, sharing.facts, moment
        self._ontology, self._minutes = world.ontology, world.duties.minutes
        self._places, self._fleet, self._clock = places, fleet, clock
        self._families = family_ids(each.record for each in self._facts.casualties.values())
        facts = sharing.facts
        circumstances = places.positions, facts.area, facts.located, [facts.latest.get(each) for each in _CIRCUMSTANCES]
        self._earlier = earlier if circumstances == earlier.circumstances else LastRound(profiles=earlier.profiles)
        scenes = self._earlier.scenes
        scenes = {
            tag: known if (known := scenes.get(tag)) and known[0] is each else (each, self._scene_of(each))
            for tag, each in facts.casualties.items()
        }
        self.this_round = LastRound(circumstances, scenes, profiles=dict(earlier.profiles))
        #: By tag. It leaves out those who have no position and came to a hospital by themselves.
        self.tagged_at = {tag: place for tag, (_, place) in scenes.items() if place}

    def states(
        self, agreed: Mapping[str, Order], freed: Mapping[str, float]
    ) -> tuple[dict[str, PatientState], dict[str, PatientState]]:
        """Of those who wait or ride, and of those who are left out since their transport is held."""
        facts, load, states, held = self._facts, self._minutes["load"], {}, {}
        starts = self.tagged_at | {
            tag: each.earlier_stays[-1].hospital for tag, each in facts.casualties.items() if each.earlier_stays
        }
        starts = {tag: place for tag, place in starts.items() if place in self._places.positions}
        cabins = {name: cabin_of(self._ontology, each) for name, each in facts.vehicles.items()}
        departures = Departures(facts, starts, cabins, load)

        def standing(casualty: Casualty, place: str, is_ready: bool) -> tuple[str | None, float | None, str | None]:
            """Its promised hospital, when it was passed over, and its family."""
            order, loading = agreed.get(casualty.id), departures.passing_over(casualty, place) if is_ready else None
            return (
                order.hospital if order and order.hospital in facts.hospitals else None,
                None if loading is None else self._clock.minute(loading) + load,
                self._families.get(casualty.id),
            )

        for tag, casualty in facts.casualties.items():
            if (known := self._earlier.states.get(tag)) and known[0] is casualty:
                state = known[1]
                if standing(casualty, state.place, True) == (state.promised, state.passed_over, state.family):
                    states[tag], self.this_round.states[tag] = state, known
                    continue
            colour = bed_of(casualty) if casualty.is_underway and tag not in facts.brought_in else None
            if not (colour and (place := self._pick_up(casualty, starts.get(tag)))):
                continue
            if self._is_held(casualty, colour, place):
                held[tag] = PatientState(self._profile(casualty, colour, place), place)
                continue
            waits_for_washing, is_on_scene = self._must_wash(casualty), casualty.stage in ON_SCENE
            promised, passed_over, family = standing(casualty, place, is_on_scene and not waits_for_washing)
            states[tag] = PatientState(
                self._profile(casualty, colour, place),
                place,
                self._ready(casualty, freed.get(tag), waits_for_washing),
                promised,
                passed_over,
                family=family,
                goes_contaminated=casualty.record.is_contaminated and not waits_for_washing,
            )
            if is_on_scene and not (casualty.is_trapped or casualty.record.is_contaminated or casualty.leaves):
                self.this_round.states[tag] = casualty, states[tag]
        return states, held

    def admitted(self) -> dict[str, tuple[str, Triage]]:
        members = ((self._facts.casualties[tag], family) for tag, family in self._families.items())
        stays = [
            (each.hospital, colour, family)
            for each, family in members
            if each.arrived and each.hospital and (colour := bed_of(each))
        ]
        stays.sort(key=lambda each: -LIVING.index(each[1]))
        return {family: (hospital, colour) for hospital, colour, family in stays}

    def _scene_of(self, casualty: Casualty) -> str | None:
        is_walk_in = bool(casualty.stays) and not casualty.stays[0].vehicle
        return self._places.of(self._facts, casualty) or (None if is_walk_in else self._places.first)

    def _pick_up(self, casualty: Casualty, start: str | None) -> str | None:
        """One whose vehicle has broken down is fetched from where that was last seen."""
        if casualty.stage is Stage.LOADED:
            point = self._sharing.left_at(casualty, self._moment)
            seen = self._fleet.sightings.get(casualty.vehicle or "")
            if point := point or (point_of(seen[1]) if seen and start is None else None):
                return self._places.around(point, casualty.id)
        return start

    def _is_held(self, casualty: Casualty, colour: Triage, place: str) -> bool:
        """A later pin outranks the hold of a colour or site. While all is held, all are planned for, as proposals."""
        if self._facts.is_held or casualty.stage not in ON_SCENE or not (hold := self._facts.holds.on(place, colour)):
            return False
        return not (casualty.pinning and casualty.pinning.order > hold.order)

    def _must_wash(self, casualty: Casualty) -> bool:
        if not (casualty.record.is_contaminated and casualty.stage in ON_SCENE):
            return False
        hospitals, pinned = self._facts.hospitals, casualty.pin.hospital if casualty.pin else None
        takes = partial(takes_the_contaminated, self._ontology)
        if casualty.leaves and not pinned and not takes(hospitals.get(casualty.leaves)):
            return not any(map(takes, hospitals.values()))
        return not takes(hospitals.get(pinned or ""))

    def _profile(self, casualty: Casualty, colour: Triage, place: str) -> PatientProfile:
        """The very same one for as long as nothing changes, which spares every later step a comparison."""
        if place not in self._landings:
            self._landings[place] = self._has_landing(place)
        leaves, goes_as_is = casualty.leaves, casualty.record.is_contaminated and not self._must_wash(casualty)
        is_referred = leaves is not None and not (
            (casualty.pin and casualty.pin.hospital) or self._sharing.is_diverting(leaves)
        )
        basis = casualty, colour, self._places.positions[place], self._landings[place], is_referred, goes_as_is
        made_from, profile = self._earlier.profiles.get(casualty.id, (None, None))
        if profile is None or made_from != basis:
            fresh = self._new_profile(*basis)
            profile = profile if profile and profile == fresh else fresh
        self.this_round.profiles[casualty.id] = basis, profile
        return profile

    def _new_profile(
        self, casualty: Casualty, colour: Triage, position: Position, landing: bool, is_referred: bool, goes_as_is: bool
    ) -> PatientProfile:
        record, pin = casualty.record, casualty.pin
        return replace(
            condition_of(casualty, colour, self._ontology, position),
            landing=landing,
            found=max(0, self._clock.minute(casualty.found)),
            needs=(*record.needs, *(needs_of_the_contaminated(self._ontology) if goes_as_is else ())),
            pinned_vehicle=pin.vehicle if pin else None,
            pinned_hospital=pin.hospital if pin else None,
            is_contaminated=record.is_contaminated,
            leaves=casualty.leaves,
            is_referred=is_referred,
        )

    def _has_landing(self, place: str) -> bool:
        facts, ontology = self._facts, self._ontology
        if facts.is_grounded:
            return False
        if hospital := facts.hospitals.get(place):
            services = ontology.related(ServiceProfile(place, hospital.type, hospital.offers).description, "offers")
            return any(ontology.is_a(each, "Helipad") for each in services)
        return place not in facts.sites or facts.sites[place].landing

    def _ready(self, casualty: Casualty, freed: float | None, must_wash: bool) -> float:
        clock, minutes = self._clock, self._minutes
        if not (casualty.is_trapped or must_wash):
            return max(0, clock.minute(casualty.waits_since))
        now, washing = clock.minute(self._moment), minutes["decontaminate"] * must_wash
        if casualty.is_trapped:
            usual, expected, then = minutes["free"], clock.minute(casualty.found) + minutes["free"], washing
            expected = expected if freed is None else freed
        else:
            usual, expected, then = washing, clock.minute(casualty.waits_since) + washing, 0
        still_to_go = max(_STILL_TO_GO * usual, clock.tick) + max(0, now - expected)
        return round(max(expected, now + still_to_go) + then, 6)


def condition_of(casualty: Casualty, colour: Triage, ontology: Ontology, position: Position) -> PatientProfile:
    """All that says what the patient calls for, needs and prefers."""
    record, age = casualty.record, casualty.findings.age
    return PatientProfile(
        casualty.id,
        colour,
        position,
        age=None if age is None else _youngest_alike(ontology, age),
        injuries=tuple(each for each in record.injuries if ontology.find(each)),
        needs=record.needs,
        prefers=tuple(record.prefers.items()),
        max_minutes=record.max_minutes,
        max_cost=record.max_cost,
    )


@lru_cache(1024)
def _youngest_alike(ontology: Ontology, age: float) -> float:
    """Messages carry only as much of an age as the ontology tells apart."""

    def types(years: float) -> frozenset[str]:
        return ontology.types(all_of("RedPatient", has_number("age", years)))

    years = int(age) if types(int(age)) == types(age) else age
    while years >= 1 and types(years - 1) == types(age):
        years -= 1
    return years
