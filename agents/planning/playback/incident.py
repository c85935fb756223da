"""An incident while its scenario is played: what has happened so far, and what of it the engine may know."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from heapq import heapreplace

from larrey.agents.planning.playback.vehicle import PlayedVehicle
from larrey.environment import timeline
from larrey.environment.agenda import Trip
from larrey.environment.changes import Change
from larrey.environment.planning_state import HospitalState, PatientState, PlanningState
from larrey.environment.starting_state import first_counts, hospital_states, patient_states, starting_state
from larrey.environment.wards import beds_after
from larrey.environment.world import World
from larrey.matchmaking.evacuation.choice import HospitalChoice, HospitalComparison
from larrey.matchmaking.evacuation.history import History
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.triage import LIVING, SERIOUS, Triage


class PlayedIncident:
    def __init__(self, world: World) -> None:
        self.now, self._whole, self._roads = 0.0, starting_state(world, foresight=True), world
        #: As the changes have left it. Pins are kept in the patients' states, and lapse by the engine's rule alone.
        self.world = timeline.altered(world, {"pins": ()})
        absent, places = timeline.at_start(world).absent, self._whole.places
        self.vehicles = {
            name: PlayedVehicle(each, places, name not in absent) for name, each in self._whole.vehicles.items()
        }
        self._patients = patient_states(world)
        self._found = {name for name, each in self._patients.items() if not each.profile.found}
        self._carriers: dict[str, PlayedVehicle] = {}
        self._closed: set[str] = set()
        #: Why each who has been loaded goes where it goes, by what was known then.
        self.choices: dict[str, HospitalChoice] = {}
        self._titles = {each.id: each.title for each in world.scenario.hospitals}

    def state(self) -> PlanningState:
        now, serving = self.now, [each for each in self.vehicles.values() if each.is_in_service]
        promised = {name: each.order.hospital for each in serving if each.order for name in each.order.patients}
        return PlanningState(
            self._roads,
            now,
            self._whole.places,
            {
                each.id: replace(each, promised=promised[each.id]) if each.id in promised else each
                for each in self._waiting()
            },
            {each.name: each.state(now, self._patients) for each in serving},
            self._hospitals(),
            first_counts(self.world, (self._patients[each] for each in self._found)),
        )

    def advance(self, timetable: Timetable, until: float) -> None:
        """Everybody follows the timetable up to that minute."""
        problem, choices = timetable.problem, HospitalComparison(timetable, self._titles)
        begun = [trip for name in problem.vehicles for trip in self.vehicles[name].follow(timetable, until)]
        for trip in begun:
            self._load(trip, choices)
        left = [each for each in self._waiting() if each.passed_over is None]
        for trip in sorted(begun, key=lambda trip: -trip.start):
            for patient in (each for each in left if each.place == trip.site and _passes_over(problem, trip, each)):
                self._patients[patient.id] = replace(patient, passed_over=trip.start)
        self.now = until

    def find(self, patient: str) -> None:
        self._found.add(patient)

    def expect_ready(self, minutes: Mapping[str, float]) -> None:
        for name, minute in minutes.items():
            if name not in self._carriers:
                patient = self._patients[name]
                washing = self.world.duties.minutes["decontaminate"] * patient.waits_for_decontamination
                self._patients[name] = replace(patient, ready=minute + washing)

    def apply(self, change: Change, timetable: Timetable) -> None:
        """The timetable is the one in force."""
        vehicle, hospital = self.vehicles.get(change.vehicle or ""), change.hospital or ""
        match change.event:
            case "retriage" | "death":
                self._retriage(change)
            case "loaded":
                self._report_loaded(change.patient or "", timetable)
            case "vehicle_arrives" if vehicle:
                vehicle.is_in_service = True
            case "breakdown" if vehicle:
                vehicle.is_in_service = False
                self._put_down(vehicle)
            case "delay" if vehicle:
                vehicle.delay(self.now, change.minutes or 0)
            case "beds":
                self._closed.discard(hospital)
                self.world = timeline.after(self.world, change, None)
            case "hospital_closes":
                self._closed.add(hospital)
                for each in self.vehicles.values():
                    if (trip := each.trip_under_way(self.now)) and trip.hospital == hospital:
                        each.turn_away(self.now)
            case "road_closes":
                self.world = self._roads = timeline.after(self.world, change, None)

    def note(self, note: str) -> None:
        self.world = timeline.noting(self.world, note)

    def with_hindsight(self) -> PlanningState:
        """Minute 0, with everybody in the colour that they had at last, and the beds and roads as they were at last."""
        living = {name: each for name, each in self._patients.items() if each.triage in LIVING}
        patients = {name: replace(each, passed_over=None) for name, each in living.items()}
        return replace(self._whole, world=self._roads, patients=patients, hospitals=hospital_states(self.world))

    def history(self, last: Timetable) -> History:
        """Once the last timetable has been followed to its end."""
        for vehicle in self.vehicles.values():
            self._put_down(vehicle)
        state = self.with_hindsight()
        unpinned = {
            name: replace(each, profile=replace(each.profile, pinned_vehicle=None, pinned_hospital=None))
            for name, each in state.patients.items()
        }
        problem = EvacuationProblem(replace(state, patients=unpinned), last.problem)
        return History(problem, {name: each.journeys for name, each in self.vehicles.items()}, last.decisions.beds)

    def _waiting(self) -> list[PatientState]:
        return [
            each
            for name, each in self._patients.items()
            if name in self._found and name not in self._carriers and each.triage in LIVING
        ]

    def _load(self, trip: Trip, choices: HospitalComparison) -> None:
        for name in trip.patients:
            choice = choices.of(name)
            if name in self._carriers:
                choice = choice._replace(why=f"Sent on to this hospital while under way. {choice.why}")
            self._carriers[name], self.choices[name] = self.vehicles[trip.vehicle], choice

    def _put_down(self, vehicle: PlayedVehicle) -> None:
        """Those aboard are taken to be back at the scene."""
        for name in vehicle.give_up(self.now):
            del self._carriers[name], self.choices[name]

    def _retriage(self, change: Change) -> None:
        name, colour = change.patient or "", change.triage or Triage.BLACK
        if carrier := self._carriers.get(name):
            trip = carrier.trip_under_way(self.now)
            if not (trip and name in trip.patients):
                self.note(f"Minute {self.now:g}: {name} had reached hospital, so the {change.event} changes nothing.")
                return
            if colour not in LIVING:
                carrier.unload(name, self.now)
                del self._carriers[name], self.choices[name]
        patient = self._patients[name]
        self._patients[name] = replace(patient, profile=replace(patient.profile, triage=colour), passed_over=None)
        self.world = timeline.after(self.world, change, None)

    def _report_loaded(self, name: str, timetable: Timetable) -> None:
        if name in self._carriers:
            return
        planned = timetable.trip_of.get(name)
        if trip := planned and self.vehicles[planned.vehicle].leave_loaded(planned, self.now):
            self._load(trip, HospitalComparison(timetable, self._titles))
        else:
            self.note(f"Minute {self.now:g}: {name} was reported loaded, but no vehicle had set off for them.")

    def _hospitals(self) -> dict[str, HospitalState]:
        """Those who have arrived keep teams busy and lie in beds."""
        arrivals = defaultdict[str, list[tuple[float, Triage]]](list)
        care_minutes = self.world.scenario.settings.care_minutes
        for vehicle in self.vehicles.values():
            under_way = vehicle.trip_under_way(self.now)
            for trip in (each for each in vehicle.journeys if isinstance(each, Trip) and each is not under_way):
                arrivals[trip.hospital] += [(trip.end, self._patients[name].triage) for name in trip.patients]
        hospitals = {}
        for name, empty in hospital_states(self.world).items():
            if name not in self._closed:
                teams = {colour: list(free) for colour, free in empty.teams_free.items()}
                for minute, colour in sorted(arrivals[name]):
                    if free := teams.get(colour):
                        heapreplace(free, max(minute, free[0]) + care_minutes[colour])
                wards = beds_after(empty.profile.capacity.wards, Counter(colour for _, colour in arrivals[name]))
                profile = replace(empty.profile, capacity=replace(empty.profile.capacity, wards=wards))
                hospitals[name] = HospitalState(
                    profile, {colour: tuple(sorted(free)) for colour, free in teams.items()}
                )
        return hospitals


def _passes_over(problem: EvacuationProblem, trip: Trip, patient: PatientState) -> bool:
    colour = min((problem.everybody[each].triage for each in trip.patients), key=LIVING.index)
    is_lifted = problem.settings.priority == "survival" and colour in SERIOUS
    return (
        LIVING.index(patient.triage) < LIVING.index(colour)
        and not is_lifted
        and patient.ready <= trip.start
        and trip.loading >= problem.now
        and not any(problem.everybody[each].profile.pinned_vehicle for each in (patient.id, *trip.patients))
        and problem.may_carry(trip.vehicle, patient)
    )
