"""One run of a whole response, as a Mesa model driven by events."""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import mesa
from mesa.experimental.devs import DEVSimulator, Priority

from larrey.environment import timeline
from larrey.environment.changes import Change
from larrey.environment.simulation.actors import luck
from larrey.environment.simulation.conditions import Conditions, Survival
from larrey.environment.simulation.deviation import Deviations
from larrey.environment.simulation.hospital import SimulatedHospital
from larrey.environment.simulation.order_log import OrderLog
from larrey.environment.simulation.policy import FieldKnowledge, Policy, ResponderPolicy
from larrey.environment.simulation.responder import SimulatedResponder
from larrey.environment.simulation.site import SimulatedSite
from larrey.environment.simulation.vehicle import SimulatedVehicle
from larrey.environment.simulation.victim import Effects, Victim
from larrey.environment.world import World
from larrey.ontology.capacities import cabin_of, teams_of
from larrey.ontology.records import Patient
from larrey.ontology.triage import LIVING, Triage

#: While anybody waits, orders are asked for once a minute, until nothing has happened for so long.
_PATIENCE_MINUTES = 60


class Response(mesa.Model):  # type: ignore[misc]
    """Every draw is keyed by what it is for, so that runs with one seed meet the same luck under any policy."""

    def __init__(self, world: World, conditions: Conditions, effects: Effects, seed: str) -> None:
        super().__init__(rng=0)
        self.truth, self.conditions, self.effects, self._key = world, conditions, effects, seed
        self.order_log, self.deviations = OrderLog(), Deviations(self)
        self._simulator = DEVSimulator()
        self._simulator.setup(self)
        self._policies: tuple[Policy, ResponderPolicy] | None = None
        self._is_stirred, self._stirred_at = False, 0.0
        self._next_minute: Any = None

        self._sites = self._sites_of(world)
        reported = {each.id: each for site in self._sites.values() for each in site.reported}
        in_order = tuple(reported[each.id] for each in world.scenario.patients)
        self.picture = FieldKnowledge(timeline.at_start(timeline.altered(world, {"patients": in_order})))
        self.victims = {
            each.id: Victim(self, each.id, each.colour, self._sites[world.pickups[each.id].id].delay)
            for each in world.scenario.patients
        }
        self.hospitals = {
            each.id: SimulatedHospital(self, each.id, teams_of(world.ontology, each))
            for each in world.scenario.hospitals
        }
        self._vehicles = {
            each.id: SimulatedVehicle(self, each.id, world.vehicles[each.id].position, cabin_of(world.ontology, each))
            for each in world.scenario.vehicles
        }
        self._responders = {
            each.id: SimulatedResponder(self, each.id, each.type, world.responders[each.id], each.vehicle)
            for each in world.scenario.responders
        }
        self._schedule_events(reported)

    def play(self, policy: Policy, responders: ResponderPolicy) -> None:
        self._policies = policy, responders
        self.stir()
        self._simulator.run_until(math.inf)

    def survivors(self, curves: Survival) -> float:
        """The curves change nothing that happens, so one run can be scored by several."""
        return sum(victim.chance(curves) for victim in self.victims.values())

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
        self._stirred_at = self.now
        self._ask_for_orders()

    def search_minutes(self, site: str) -> float:
        return self._sites[site].search_minutes if site in self._sites else 0

    def reassess(self, patient: str, only_upwards: bool) -> None:
        """A patient on scene or in hospital is seen for what it is."""
        picture, colour = self.picture, self.victims[patient].colour
        if admission := picture.admissions.get(patient):
            self.hospitals[admission.hospital].reassess(patient)
        elif patient in picture.waiting and colour in LIVING:
            reported = picture.world.patients[patient].triage
            if LIVING.index(colour) < LIVING.index(reported) or (colour != reported and not only_upwards):
                self._report(Change(minute=self.now, event="retriage", patient=patient, triage=colour))

    def _sites_of(self, world: World) -> dict[str, SimulatedSite]:
        patients = defaultdict(list)
        for patient in world.scenario.patients:
            patients[world.pickups[patient.id].id].append(patient)
        counted = (each.id for each in world.scenario.sites if each.expected)
        sites = {}
        for number, name in enumerate(dict.fromkeys((*patients, *counted))):
            delay = self.draws("stagger", name).uniform(0, self.conditions.noise.stagger) * bool(number)
            sites[name] = SimulatedSite(self, world.pickup_places[name], patients[name], delay)
        return sites

    def _schedule_events(self, reported: dict[str, Patient]) -> None:
        for vehicle in (each for each in self.truth.vehicles.values() if each.due):
            self._vehicles[vehicle.id].hold_up(vehicle.due)
        for site in self._sites.values():
            site.open()
            for name, (hospital, minute) in site.walk_ins.items():
                self.at(minute, self.hospitals[hospital].receive, name)
        for patient in (each for each in self.picture.world.scenario.patients if each.found < math.inf):
            self.at(patient.found, self._find, patient)
        for change in timeline.in_order(self.truth):
            self.at(max(change.minute, reported[change.patient].found if change.patient else 0), self._happen, change)

    def _find(self, patient: Patient) -> None:
        picture, name = self.picture, patient.id
        picture.found.append(name)
        picture.has_news = self._sites[picture.site_of(name)].has_been_placed = True
        self._list(name)
        if patient.trapped and not self.truth.responders:
            picture.being_helped.add(name)
            factor = luck(self.draws("task", name, "free").gauss(), self.conditions.noise.tasks)
            self.at(self.now + factor * self.truth.duties.minutes["free"], self._free, name)
        if self.victims[name].has_worsened:
            self.reassess(name, only_upwards=True)
        self.stir()

    def _free(self, patient: str) -> None:
        self.picture.being_helped.remove(patient)
        self.stir()

    def _happen(self, change: Change) -> None:
        if change.event == "loaded" or (change.patient and self.victims[change.patient].colour_when_loaded):
            return
        if change.patient:
            self.victims[change.patient].become(change.triage or Triage.BLACK)
        if change.event == "delay":
            delayed = self._responders[change.responder] if change.responder else self._vehicles[change.vehicle or ""]
            delayed.hold_up(change.minutes or 0)
        if change.hospital:
            is_closing = change.event == "hospital_closes"
            (self.picture.closed.add if is_closing else self.picture.closed.discard)(change.hospital)
        self._report(change)

    def _report(self, change: Change) -> None:
        self.picture.world = timeline.after(self.picture.world, change, None)
        self.picture.has_news = True
        self.stir()
        if change.patient:
            self._list(change.patient)

    def _list(self, name: str) -> None:
        """Puts a patient among the waiting with the tasks that its reported colour calls for, or takes it off."""
        picture, world = self.picture, self.picture.world
        patient = next(each for each in world.scenario.patients if each.id == name)
        if patient.colour not in LIVING:
            picture.waiting.pop(name, None)
            return
        begun = sum(getattr(each, "patient", None) == name for doings in picture.begun.values() for each in doings)
        picture.waiting[name] = world.duties.chain(patient)[begun:] if world.responders else []

    def _ask_for_orders(self) -> None:
        if not self._is_stirred:
            self._is_stirred = True
            self._simulator.schedule_event_now(self._give_orders, priority=Priority.LOW)

    def _give_orders(self) -> None:
        assert self._policies is not None
        (policy, responders), picture = self._policies, self.picture
        self._is_stirred, picture.now = False, self.now
        policy.update(picture)
        picture.has_news = False
        # Vehicles get their orders first, so that their crews can go with them.
        for name, vehicle in self._vehicles.items():
            if vehicle.is_listening and (order := policy.order_for(name, picture)):
                vehicle.obey(order)
        for name, responder in self._responders.items():
            if responder.is_listening and (task := responders.task_for(name, picture)):
                responder.obey(task)
        self.cancel(self._next_minute)
        if (picture.waiting or picture.first_counts) and self.now < self._stirred_at + _PATIENCE_MINUTES:
            self._next_minute = self.at(math.floor(self.now) + 1, self._ask_for_orders)
