"""How a rival's officer shares out the vehicles: need by need, the most urgent first, each to the vehicle that is best.

All is decided afresh whenever something happens, except that a vehicle on its way is not turned round.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from larrey.agents.policies.capabilities import Capabilities
from larrey.agents.policies.reach import OfficerOptions
from larrey.environment.agenda import span
from larrey.environment.simulation.policy import FieldKnowledge
from larrey.matchmaking.evacuation.problem import LONGEST_PASSED_OVER
from larrey.ontology.capacities import Cabin, Space
from larrey.ontology.profiles import PatientProfile
from larrey.ontology.triage import Triage

#: A patient whose remaining tasks take no longer than this is worth waiting for.
_SOON_MINUTES = 10
#: Green patients wait so much longer for a bus than for an ambulance.
_WAIT_FOR_A_BUS = 15


class TransportNeed(NamedTuple):
    """A patient who waits, or a victim whom a site's first count leads one to expect."""

    site: str
    patient: PatientProfile
    is_ready: bool
    is_soon: bool


class _Tier(NamedTuple):
    is_due: Callable[[TransportNeed], bool]
    #: If given, only for vehicles that are at the need's site, or on their way and within so many minutes.
    within: float | None = None


_TIERS = (
    _Tier(lambda need: bool(need.patient.pinned_vehicle)),
    # Nobody drives off empty from a red or yellow patient who is ready. A red may wait a little for better care.
    _Tier(lambda need: need.is_ready and need.patient.triage is Triage.RED, LONGEST_PASSED_OVER),
    _Tier(lambda need: need.is_ready and need.patient.triage is Triage.YELLOW, 0),
    _Tier(lambda need: need.is_soon and need.patient.triage is Triage.RED),
    _Tier(lambda need: need.is_soon and need.patient.triage is Triage.YELLOW),
    _Tier(lambda need: need.patient.triage is Triage.RED),
    _Tier(lambda need: need.patient.triage is Triage.YELLOW),
    _Tier(lambda need: need.is_ready),
    _Tier(lambda need: True),
)


class VehiclePosting:
    def __init__(
        self, picture: FieldKnowledge, capabilities: Capabilities, reach: OfficerOptions, cabins: Mapping[str, Cabin]
    ) -> None:
        self._picture, self._capabilities, self._reach, self._cabins = picture, capabilities, reach, cabins
        empty = (name for name in cabins if picture.is_available(name) and name not in picture.loads)
        self._unposted = [name for name in empty if name in picture.journeys or name not in picture.busy]
        self._minutes: dict[tuple[str, str], float] = {}
        #: By vehicle, whom it is to take. They are all at one site.
        self.posts: dict[str, list[TransportNeed]] = {}
        self._needs = list(self._all_needs()) if self._has_free_vehicles else []

        for tier in _TIERS:
            if self._has_free_vehicles:
                self._post(*tier)

    @property
    def _has_free_vehicles(self) -> bool:
        return not self._picture.busy.issuperset(self._unposted)

    def _all_needs(self) -> Iterator[TransportNeed]:
        picture, world = self._picture, self._picture.world
        for name, chain in picture.waiting.items():
            is_soon = sum(world.duties.minutes[duty.kind] for duty in chain) <= _SOON_MINUTES
            yield TransportNeed(picture.site_of(name), world.patients[name], picture.is_ready(name), is_soon)
        for site, counts in picture.missing().items():
            landing = getattr(world.pickup_places[site], "landing", True)
            for colour in counts.elements():
                yield TransportNeed(site, PatientProfile("", colour, picture.position_of(site), landing), False, True)

    def _post(self, is_due: Callable[[TransportNeed], bool], within: float | None) -> None:
        alike = defaultdict[object, list[TransportNeed]](list)
        for need in sorted(filter(is_due, self._needs), key=lambda each: not each.is_ready):
            patient = need.patient
            terms = id(self._capabilities.terms(patient))
            alike[need.site, terms, patient.pinned_vehicle, patient.pinned_hospital].append(need)
        groups = list(alike.values())
        offers = (
            (*cost, number, vehicle)
            for number, group in enumerate(groups)
            for vehicle, cost in self._offers(group[0], within)
        )
        for *_, number, vehicle in sorted(offers):
            if groups[number] and vehicle in self._unposted:
                self._unposted.remove(vehicle)
                self.posts[vehicle] = self._filled(vehicle, [groups[number], *groups])

    def _offers(self, need: TransportNeed, within: float | None) -> Iterator[tuple[str, tuple[float, float]]]:
        """Each vehicle's minutes on the patient's clock. Of equals, the one that would do least for a red goes."""
        picture, patient, taken = self._picture, need.patient, None
        carriers, red = self._reach.carriers(patient, need.site), PatientProfile("", Triage.RED, patient.position)
        for vehicle in (each for each in self._unposted if each in carriers):
            minutes = self._minutes_to(vehicle, need.site)
            if minutes == math.inf or not (within is None or (picture.is_at(vehicle, need.site) and minutes <= within)):
                continue
            if patient.triage is Triage.GREEN:
                taken = taken or picture.beds_taken()
                if not self._reach.hospitals(patient, need.site, vehicle, taken):
                    continue
                minutes += _WAIT_FOR_A_BUS * bool(self._cabins[vehicle].stretchers)
            else:
                minutes += carriers[vehicle]
            yield vehicle, (minutes, self._capabilities.relief(red, vehicle))

    def _minutes_to(self, vehicle: str, site: str) -> float:
        picture = self._picture
        if (vehicle, site) not in self._minutes:
            if vehicle not in picture.journeys:
                minutes = picture.minutes_to(vehicle, site)
            elif picture.is_at(vehicle, site):
                minutes = max(1, span(picture.begun[vehicle][-1])[1] - picture.now)
            else:
                minutes = math.inf
            self._minutes[vehicle, site] = minutes
        return self._minutes[vehicle, site]

    def _filled(self, vehicle: str, groups: list[list[TransportNeed]]) -> list[TransportNeed]:
        """Takes the first of the first group, and all others at that site who fit."""
        site, taken, spaces = groups[0][0].site, [], list[Space]()
        for group in groups:
            while group and group[0].site == site and vehicle in self._reach.carriers(group[0].patient, site):
                space = self._capabilities.space(group[0].patient)
                if not self._cabins[vehicle].holds([*spaces, space]):
                    break
                spaces.append(space)
                taken.append(group.pop(0))
                self._needs.remove(taken[-1])
        return taken
