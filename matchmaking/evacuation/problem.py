"""The whole evacuation seen at once, as no agent sees it: for timing, solving, checking and explaining a plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from larrey.environment.planning_state import PatientState, PlanningState, VehicleState
from larrey.matchmaking.evacuation.expected import expected_victims, still_holds
from larrey.matchmaking.evacuation.terms import CareRules, Terms
from larrey.matchmaking.evacuation.ties import member_of, ties_of
from larrey.matchmaking.evacuation.times import Times
from larrey.matchmaking.evacuation.unconfirmed import avoiding, with_a_known_bed
from larrey.ontology.errors import some
from larrey.ontology.families import escorts_among
from larrey.ontology.profiles import PatientProfile, Position

#: Under `priority: urgency`, nobody waits longer than this for the sake of someone less urgent.
LONGEST_PASSED_OVER = 10
#: A hospital counts as within reach if it is at most this much farther than the nearest that suits.
#: Nobody is sent beyond that for a bed alone.
REACH_MINUTES = 45


class EvacuationProblem:
    def __init__(self, state: PlanningState, earlier: "EvacuationProblem | None" = None) -> None:
        """What was worked out for an `earlier` state of the same incident is used where it still holds."""
        world = state.world
        self.state, self.now, self.settings = state, state.now, world.scenario.settings
        self.hospitals = state.hospitals
        self.rules: CareRules = earlier.rules if earlier else CareRules(world)
        keeps_times = earlier and earlier.times.travel is world.travel and not earlier.times.differs(state.places)
        self.times: Times = earlier.times if earlier and keeps_times else Times(world)
        self.times.learn(state.places)
        self.classes = {name: self.rules.class_of(each.profile) for name, each in state.vehicles.items()}
        self.aircraft = {name for name, each in state.vehicles.items() if self.rules.judge.offer(each.profile).flies}
        self.helipads = {
            name for name, each in self.hospitals.items() if self.rules.judge.offer(each.profile).has_helipad
        }
        self.unconfirmed = {
            name for name, each in self.hospitals.items() if self.rules.judge.offer(each.profile).is_unconfirmed
        }
        self._basis: object = (
            set(self.classes.values()),
            [(name, each.profile.type, each.profile.offers) for name, each in self.hospitals.items()],
        )
        is_alike = earlier is not None and earlier._basis == self._basis
        self._terms: dict[object, Terms] = earlier._terms if earlier and is_alike else {}
        #: By patient, the last profile that was asked about.
        self._terms_of: dict[str, tuple[PatientProfile, Terms]] = (
            dict(earlier._terms_of) if earlier and is_alike else {}
        )

        #: Why a commander's pin cannot be kept, by patient. Such a pin is left out of `patients` and `vehicles`.
        self.lapsed: dict[str, str] = {}
        #: By vehicle, the waiting patients who are pinned to it. They all go on its next trip.
        self.parties: dict[str, list[PatientState]] = {}
        self.vehicles = {name: self._with_pins_that_hold(each) for name, each in state.vehicles.items()}
        pinned = {each.id: self._holding(each) for each in self._pinned_in_order()}
        waiting = (pinned.get(name, each) for name, each in state.patients.items())
        self._guesses: dict[str, PatientState] = dict(earlier._guesses) if earlier else {}
        expected = list(self._expected())
        #: Those who wait on scene, and then those who are expected.
        self.patients = {each.id: each for each in (*waiting, *expected)}
        #: With those who are in a vehicle.
        self.everybody = self.patients | {
            each.id: each for vehicle in self.vehicles.values() if vehicle.load for each in vehicle.load.patients
        }
        if self.unconfirmed:
            self._keep_from_unconfirmed(set(with_a_known_bed(self)))
        self.ties = ties_of(state, self.patients, self.vehicles.values())

    def has_same_surroundings(self, other: "EvacuationProblem") -> bool:
        """Whether a trip that could be made in the other, and its times, hold here if its own people are the same."""

        def surroundings(problem: EvacuationProblem) -> object:
            hospitals = problem.hospitals.values()
            taking = [(each.is_diverting, [bool(teams) for teams in each.teams_free.values()]) for each in hospitals]
            return problem.now, problem.times, problem.rules, problem.settings, problem._basis, taking

        return surroundings(self) == surroundings(other)

    def terms(self, patient: PatientState) -> Terms:
        profile = patient.profile
        if (known := self._terms_of.get(profile.id)) and known[0] is profile:
            return known[1]
        if (likeness := self.rules.likeness(profile)) not in self._terms:
            vehicles = (each.profile for each in self.state.vehicles.values())
            hospitals = (each.profile for each in self.hospitals.values())
            self._terms[likeness] = self.rules.terms(profile, vehicles, hospitals)
        self._terms_of[profile.id] = profile, self._terms[likeness]
        return self._terms[likeness]

    def reaches(self, vehicle: str, place: str) -> float:
        """The minute at which a vehicle without a load can be at a place, if it goes there first."""
        return self.times.reaches(self.vehicles[vehicle], place, vehicle in self.aircraft, self.now)

    def ride(self, start: Position, hospital: str, vehicle: str | None) -> float:
        """By road if no vehicle is named. Without end if there is no way, or no landing place."""
        flies = vehicle in self.aircraft
        return math.inf if flies and hospital not in self.helipads else self.times.onward(start, hospital, flies)

    def onward(self, vehicle: str, hospital: str) -> float:
        """The ride of one that is loaded. A crew that has chosen a hospital is taken to know where to land."""
        state = self.state.vehicles[vehicle]
        if state.load and state.load.is_crews_choice and state.load.hospital == hospital:
            return self.times.onward(state.profile.position, hospital, vehicle in self.aircraft)
        return self.ride(state.profile.position, hospital, vehicle)

    def may_carry(self, vehicle: str, patient: PatientState) -> bool:
        """Whether the vehicle suits and can get to the patient, pins aside."""
        is_barred = vehicle in self.aircraft and not patient.profile.landing
        return (
            self.classes[vehicle] in self.terms(patient).vehicles
            and not is_barred
            and self.times.approach(self.state.vehicles[vehicle].profile, patient.place, vehicle in self.aircraft)
            < math.inf
        )

    def holds(self, vehicle: str, patients: Sequence[PatientState]) -> bool:
        """Whether they may ride together."""
        escorts = escorts_among(map(member_of, patients), self.state.world.ontology) if len(patients) > 1 else ()
        spaces, cabin = [self.terms(each).space for each in patients], self.state.vehicles[vehicle].cabin
        return cabin.holds(spaces, len(escorts)) and len({each.goes_contaminated for each in patients}) < 2

    def party_of(self, patient: PatientState) -> Sequence[PatientState]:
        """A waiting patient, with all who are pinned to the same vehicle."""
        return self.parties.get(patient.profile.pinned_vehicle or "", (patient,))

    def hospitals_for(self, patients: Sequence[PatientState]) -> list[str]:
        """Those that suit all of them and keep their pins."""
        return [
            name
            for name in self.terms(patients[0]).hospitals
            if all(
                name in self.terms(each).hospitals and each.profile.pinned_hospital in (None, name) for each in patients
            )
        ]

    def _keep_from_unconfirmed(self, names: set[str]) -> None:
        everybody = self.everybody = {name: avoiding(each, name in names) for name, each in self.everybody.items()}
        self.patients = {name: everybody[name] for name in self.patients}
        self.parties = {name: [everybody[each.id] for each in party] for name, party in self.parties.items()}
        for name, vehicle in self.vehicles.items():
            if vehicle.load:
                aboard = tuple(everybody[each.id] for each in vehicle.load.patients)
                self.vehicles[name] = replace(vehicle, load=replace(vehicle.load, patients=aboard))

    def _pinned_in_order(self) -> list[PatientState]:
        """The earlier pins first: those that an order in force already keeps, and then as the scenario lists them."""
        state = self.state
        rows = {pin.patient: row for row, pin in enumerate(state.world.scenario.transport_pins) if pin.vehicle}
        ordered = {(name, tag) for name, each in state.vehicles.items() if each.order for tag in each.order.patients}
        pinned = (
            each for each in state.patients.values() if each.profile.pinned_vehicle or each.profile.pinned_hospital
        )
        return sorted(
            pinned, key=lambda each: ((each.profile.pinned_vehicle, each.id) not in ordered, rows.get(each.id, 0))
        )

    def _expected(self) -> Iterator[PatientState]:
        state = self.state
        most = sum(each.cabin.stretchers > 0 for each in state.vehicles.values())
        for count in state.first_counts:
            for victim in expected_victims(count, state.places[count.place], state.now, most):
                if not (victim.id in self._guesses and still_holds(self._guesses[victim.id], victim, state.now)):
                    self._guesses[victim.id] = victim
                yield self._guesses[victim.id]

    def _with_pins_that_hold(self, vehicle: VehicleState) -> VehicleState:
        if not (vehicle.load and any(each.profile.pinned_hospital for each in vehicle.load.patients)):
            return vehicle
        patients = tuple(self._holding(each, vehicle) for each in vehicle.load.patients)
        return replace(vehicle, load=replace(vehicle.load, patients=patients))

    def _holding(self, patient: PatientState, carrier: VehicleState | None = None) -> PatientState:
        """The one rule for when a pin lapses. Lack of beds is no cause, since a pin may overbook."""
        profile = patient.profile
        if not (profile.pinned_hospital or profile.pinned_vehicle):
            return patient
        vehicle, hospital = None if carrier else profile.pinned_vehicle, profile.pinned_hospital
        if hospital and (cause := next(self._against_hospital(patient, hospital, carrier), None)):
            hospital, self.lapsed[patient.id] = None, cause
        if vehicle and (cause := next(self._against_vehicle(patient, vehicle, hospital), None)):
            vehicle, self.lapsed[patient.id] = None, cause
        patient = replace(patient, profile=replace(profile, pinned_vehicle=vehicle, pinned_hospital=hospital))
        if vehicle and (cause := next(self._against_sharing(patient, vehicle), None)):
            self.lapsed[patient.id] = cause
            return replace(patient, profile=replace(patient.profile, pinned_vehicle=None))
        if vehicle:
            self.parties.setdefault(vehicle, []).append(patient)
        return patient

    def _against_hospital(self, patient: PatientState, hospital: str, carrier: VehicleState | None) -> Iterator[str]:
        if hospital not in self.hospitals:
            yield f"{hospital} is no longer one of the hospitals"
        if hospital not in self.terms(avoiding(patient, False)).hospitals and not (
            carrier and carrier.load and carrier.load.is_crews_choice
        ):
            yield f"{hospital} has a suitability of 0 for {patient.id}"
        rides = (self.ride(patient.profile.position, hospital, each) for each in (None, *self.aircraft))
        if (self.onward(carrier.profile.id, hospital) if carrier else min(rides)) == math.inf:
            yield f"there is no way from {patient.id} to {hospital}"
        if carrier and carrier.load:
            others = (each for each in carrier.load.patients if each.profile.pinned_hospital)
            if (first := next(others)).profile.pinned_hospital != hospital:
                yield f"{patient.id} rides with {first.id}, who is pinned to {first.profile.pinned_hospital}"

    def _against_vehicle(self, patient: PatientState, vehicle: str, hospital: str | None) -> Iterator[str]:
        if vehicle not in self.state.vehicles:
            yield f"{vehicle} is {'grounded' if self.state.withheld.get(vehicle) == 'grounded' else 'not free'}"
        if self.classes[vehicle] not in self.terms(patient).vehicles:
            yield f"{vehicle} has a suitability of 0 for {patient.id}"
        if not self.may_carry(vehicle, patient):
            yield f"{vehicle} cannot get to {patient.id}"
        hospitals = [hospital] if hospital else self.terms(patient).hospitals
        if all(self.ride(patient.profile.position, each, vehicle) == math.inf for each in hospitals):
            yield f"{vehicle} cannot deliver {patient.id} to {hospital or 'any hospital that suits'}"

    def _against_sharing(self, patient: PatientState, vehicle: str) -> Iterator[str]:
        if not (others := self.parties.get(vehicle)):
            return
        taken, party = f"{vehicle} is pinned to {some(each.id for each in others)}", [*others, patient]
        if others[0].place != patient.place:
            yield f"{taken}, and {patient.id} is at another place"
        if others[0].goes_contaminated != patient.goes_contaminated:
            yield f"{taken}, and the contaminated ride with nobody who is clean"
        if not self.holds(vehicle, party):
            yield f"{taken}, and has no room for {patient.id} too"
        if all(self.ride(patient.profile.position, each, vehicle) == math.inf for each in self.hospitals_for(party)):
            yield f"{taken}, and there is no hospital to which {patient.id} may go with them"
