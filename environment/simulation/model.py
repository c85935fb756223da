"""One run of a whole response, as a Mesa model driven by events."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import mesa
from mesa.experimental.devs import DEVSimulator, Priority

from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.environment.simulation.actors import Actor, Responder, Vehicle
from larrey.environment.simulation.conditions import Conditions
from larrey.environment.simulation.doors import Doors
from larrey.environment.simulation.policy import Picture, Policy
from larrey.environment.simulation.victim import Victim
from larrey.environment.world import World
from larrey.ontology.records import Patient
from larrey.ontology.triage import LIVING, Triage


class Response(mesa.Model):  # type: ignore[misc]
    """Every draw is keyed by what it is for, so that runs with one seed meet the same luck under any policy."""

    def __init__(
        self, world: World, conditions: Conditions, suitability: Callable[[str, str], float], seed: str
    ) -> None:
        """`suitability` is that of a vehicle or hospital for a patient as it truly is."""
        super().__init__(rng=0)
        self.truth, self.conditions, self.suitability, self._key = world, conditions, suitability, seed
        self._simulator = DEVSimulator()
        self._simulator.setup(self)
        self._policy: Policy | None = None
        self._is_stirred = False

        self._sites = defaultdict(list)
        for patient in world.scenario.patients:
            self._sites[world.pickups[patient.id].id].append(patient)
        self._delays = {
            site: self.draws("stagger", site).uniform(0, conditions.noise.stagger) * bool(number)
            for number, site in enumerate(self._sites)
        }
        self._onsets = {site: min(each.found for each in patients) for site, patients in self._sites.items()}
        reported = tuple(map(self._as_reported, world.scenario.patients))
        self.picture = Picture(timeline.at_start(timeline.altered(world, {"patients": reported})))
        self._unfound, self._found = Counter[str](), set[str]()
        self._is_placed: set[str] = set()

        self.victims = {}
        for patient in world.scenario.patients:
            site = world.pickups[patient.id].id
            self.victims[patient.id] = Victim(self, patient.id, patient.colour, self._onsets[site] + self._delays[site])
        self.doors = {name: Doors(self, name) for name in world.hospitals}
        # Vehicles get their orders first, so that their crews can go with them.
        self._actors: dict[str, Actor] = {
            name: Vehicle(self, name, each.position, None) for name, each in world.vehicles.items()
        }
        for each in world.scenario.responders:
            self._actors[each.id] = Responder(self, each.id, each.type, world.responders[each.id], each.vehicle)
        for vehicle in (each for each in world.vehicles.values() if each.due):
            self._actors[vehicle.id].hold_up(vehicle.due)
        for site in self._sites:
            self.at(self._onsets[site] + self._delays[site], self._first_report, site)
        for patient in sorted(reported, key=lambda each: each.found):
            self.at(patient.found, self._find, patient.id)
        found: dict[str | None, float] = {each.id: each.found for each in reported}
        for change in timeline.in_order(world):
            self.at(max(change.minute, found.get(change.patient, 0)), self._happen, change)

    def play(self, policy: Policy) -> None:
        self._policy = policy
        self.stir()
        self._simulator.run_until(math.inf)

    @property
    def now(self) -> float:
        return float(self._simulator.time)

    def draws(self, *purpose: object) -> random.Random:
        return random.Random(repr((self._key, *purpose)))

    def at(self, minute: float, happen: Callable[..., None], *arguments: object) -> Any:
        """Mesa holds `happen` weakly, so it must be a method of something that lasts."""
        return self._simulator.schedule_event_absolute(
            happen, max(self.now, round(minute, 6)), function_args=list(arguments)
        )

    def cancel(self, event: Any) -> None:
        if event is not None:
            self._simulator.cancel_event(event)

    def stir(self) -> None:
        """Has the policy asked for orders, once all else that happens at this minute has."""
        if not self._is_stirred:
            self._is_stirred = True
            self._simulator.schedule_event_now(self._give_orders, priority=Priority.LOW)

    def search_minutes(self, site: str) -> float:
        """What one loses who sets off for the place of the first report, before any victim has been found."""
        if site in self._is_placed:
            return 0.0
        metres = abs(self.draws("place", site).gauss(0, self.conditions.noise.place_error_m))
        return 0.06 * metres / self.conditions.search_kmh

    def reassess(self, patient: str, only_upwards: bool) -> None:
        """A patient on scene is seen for what it is."""
        picture, colour = self.picture, self.victims[patient].colour
        if self.victims[patient].colour_when_loaded is None and colour in LIVING and patient in self._found:
            reported = picture.world.patients[patient].triage
            if reported in LIVING and (
                LIVING.index(colour) < LIVING.index(reported) or (colour != reported and not only_upwards)
            ):
                self._report(Change(minute=self.now, event="retriage", patient=patient, triage=colour))

    def _as_reported(self, patient: Patient) -> Patient:
        draws, noise, colour = self.draws("report", patient.id), self.conditions.noise, patient.colour
        late, error = draws.uniform(0, noise.found_within), draws.random()
        if colour in LIVING:
            shift = (error < noise.under_triage) - (error > 1 - noise.over_triage)
            colour = LIVING[min(len(LIVING) - 1, max(0, LIVING.index(colour) + shift))]
        # Finds are passed on once a minute.
        found = patient.found + self._delays[self.truth.pickups[patient.id].id] + math.ceil(late)
        return patient.model_copy(update={"triage": colour, "found": round(found, 6)})

    def _first_report(self, site: str) -> None:
        count = sum(each.found == self._onsets[site] for each in self._sites[site])
        self._unfound[site] = count
        self.picture.rumoured[site] = max(
            1, round(count * self.draws("count", site).lognormvariate(0, self.conditions.noise.count_error))
        )
        self.stir()

    def _find(self, patient: str) -> None:
        picture, site = self.picture, self.picture.site_of(patient)
        self._found.add(patient)
        self._is_placed.add(site)
        self._unfound[site] -= 1
        picture.rumoured[site] = max(0, picture.rumoured[site] - 1) if self._unfound[site] > 0 else 0
        self._list(patient)
        picture.news += [patient] if patient in picture.waiting else []
        if self.victims[patient].has_worsened:
            self.reassess(patient, only_upwards=True)
        self.stir()

    def _happen(self, change: Change) -> None:
        if change.event == "loaded" or (change.patient and self.victims[change.patient].colour_when_loaded):
            return
        if change.patient:
            self.victims[change.patient].become(change.triage or Triage.BLACK)
        if change.event == "delay":
            self._actors[change.responder or change.vehicle or ""].hold_up(change.minutes or 0)
        self._report(change)

    def _report(self, change: Change) -> None:
        self.picture.world = timeline.after(self.picture.world, change, None)
        self.picture.news.append(change)
        self.stir()
        if change.patient in self._found:
            self._list(change.patient or "")

    def _list(self, name: str) -> None:
        """Puts a patient among the waiting with the tasks that its reported colour calls for, or takes it off."""
        picture, world = self.picture, self.picture.world
        patient = next(each for each in world.scenario.patients if each.id == name)
        if patient.colour not in LIVING:
            picture.waiting.pop(name, None)
            return
        begun = sum(getattr(each, "patient", None) == name for doings in picture.begun.values() for each in doings)
        picture.waiting[name] = world.duties.chain(patient)[begun:] if world.responders else []

    def _give_orders(self) -> None:
        assert self._policy is not None
        self._is_stirred, self.picture.now = False, self.now
        self._policy.update(self.picture)
        self.picture.news.clear()
        for name, actor in self._actors.items():
            if actor.is_free and (order := self._policy.order_for(name, self.picture)):
                actor.obey(order)
