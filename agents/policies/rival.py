"""A competent transport officer with a radio and no plan. The rivals differ only in their rule for the hospital."""

from collections import Counter
from collections.abc import Iterable, Mapping

from larrey.agents.policies.capabilities import Capabilities
from larrey.agents.policies.destinations import CandidateHospital, Rule
from larrey.agents.policies.posting import TransportNeed, VehiclePosting
from larrey.agents.policies.reach import OfficerOptions
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.simulation.policy import FieldKnowledge
from larrey.ontology.capacities import cabin_of
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import LIVING, SERIOUS, Triage


class Rival:
    """Names the patients and the hospital only when loading begins, so with all that is known by then."""

    def __init__(self, picture: FieldKnowledge, capabilities: Capabilities, rule: Rule) -> None:
        self._capabilities, self._rule, self._reach = capabilities, rule, OfficerOptions(picture, capabilities)
        self._cabins = {each.id: cabin_of(picture.world.ontology, each) for each in picture.world.scenario.vehicles}
        self._posts: dict[str, list[TransportNeed]] = {}

    def update(self, picture: FieldKnowledge) -> None:
        if self._reach.world is not picture.world or self._reach.pace != picture.world.travel.pace(picture.now):
            self._reach = OfficerOptions(picture, self._capabilities)
        self._posts = VehiclePosting(picture, self._capabilities, self._reach, self._cabins).posts

    def order_for(self, vehicle: str, picture: FieldKnowledge) -> VehicleOrder | None:
        if vehicle in picture.busy or not (needs := self._posts.get(vehicle)):
            return None
        site, first = needs[0].site, needs[0].patient
        if not (picture.is_at(vehicle, site) and picture.is_ready(first.id)) or self._waits(vehicle, site, picture):
            return VehicleOrder(vehicle, site)
        if not (hospital := self._hospital(first, site, vehicle, picture)):
            return None
        return VehicleOrder(vehicle, site, self._riders(vehicle, first, hospital, picture), hospital)

    def _hospital(self, patient: PatientProfile, site: str, vehicle: str, picture: FieldKnowledge) -> str | None:
        if not (rides := self._reach.hospitals(patient, site, vehicle, picture.beds_taken())):
            return None
        relief, transfer = self._capabilities.relief(patient, vehicle), self._capabilities.transfer
        names = rides if patient.triage in SERIOUS else self._with_beds_to_spare(rides, picture) or rides
        options = [
            CandidateHospital(name, rides[name], rides[name] * (1 - relief) + transfer(patient, name)) for name in names
        ]
        return self._rule(patient.triage, options, picture)

    def _finds_place(
        self, patient: PatientProfile, site: str, vehicle: str, hospital: str, taken: Mapping[str, Counter[Triage]]
    ) -> bool:
        """For a passenger, who is taken along if so."""
        return hospital in self._reach.hospitals(patient, site, vehicle, taken)

    def _waits(self, vehicle: str, site: str, picture: FieldKnowledge) -> bool:
        """A bus with empty seats waits while green patients are still being found."""
        cabin = self._cabins[vehicle]
        has_room = not cabin.stretchers and len(self._posts[vehicle]) < cabin.seats
        return has_room and bool(picture.missing().get(site, Counter())[Triage.GREEN])

    def _with_beds_to_spare(self, hospitals: Iterable[str], picture: FieldKnowledge) -> list[str]:
        """Where a green patient takes no bed that the red and yellow ones still to come could need."""
        taken = picture.beds_taken()
        colours = Counter(picture.world.patients[each].triage for each in picture.waiting)
        colours = sum(picture.missing().values(), colours)
        share = sum(colours[each] for each in SERIOUS) / len(picture.world.hospitals)
        return [name for name in hospitals if self._reach.beds_left(name, taken)[Triage.YELLOW] > share]

    def _riders(self, vehicle: str, first: PatientProfile, hospital: str, picture: FieldKnowledge) -> tuple[str, ...]:
        """Spare room goes to the most urgent who are ready and may go to the same hospital."""
        site, riders, taken = picture.site_of(first.id), [first], picture.beds_taken()
        others = (needs for other, needs in self._posts.items() if other != vehicle)
        spoken_for = {
            first.id,
            *(need.patient.id for needs in others for need in needs if need.patient.triage in SERIOUS),
        }
        here = (each for each in picture.waiting if each not in spoken_for and picture.site_of(each) == site)
        ready = (picture.world.patients[each] for each in here if picture.is_ready(each))
        taken[hospital][first.triage] += 1
        for other in sorted(ready, key=lambda each: LIVING.index(each.triage)):
            if (
                self._cabins[vehicle].holds([self._capabilities.space(each) for each in (*riders, other)])
                and vehicle in self._reach.carriers(other, site)
                and self._finds_place(other, site, vehicle, hospital, taken)
            ):
                riders.append(other)
                taken[hospital][other.triage] += 1
        return tuple(each.id for each in riders)
