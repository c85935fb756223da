"""The agents of `peer`, kept from one round to the next: who is told what, and how their agreement is read."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from larrey.agents.protocols.peer.briefing import Briefing, Margins
from larrey.agents.protocols.peer.contents import Crew
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER
from larrey.agents.roles.hospital import HospitalAgent, HospitalNews
from larrey.agents.roles.matchmaker import MatchmakerAgent, NewRound
from larrey.agents.roles.patient import PatientNews, PeerPatientAgent
from larrey.agents.roles.vehicle import VehicleAgent, VehicleNews
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.messages import address, id_of, role_of
from larrey.agents.runtime.society import Society
from larrey.environment.planning_state import VehicleOrder
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.ties import Ties
from larrey.matchmaking.evacuation.timetable import Decisions
from larrey.ontology.profiles import PatientProfile

ROLES: Mapping[str, Callable[[str, Briefing], Agent]] = {
    "patient": PeerPatientAgent,
    "vehicle": VehicleAgent,
    "hospital": HospitalAgent,
}


class Peers:
    def __init__(self, society: Society, problem: EvacuationProblem, margins: Margins) -> None:
        self.society, self._briefing = society, Briefing(problem.times, problem.settings, margins)
        self._rules = problem.rules
        #: What each agent last perceived, by address.
        self._news: dict[str, object] = {}
        self._pins: dict[str, int] = {}
        self._elsewhere: Mapping[str, Commitment] = {}
        society.admit(partial(MatchmakerAgent, self._briefing, problem.rules))

    def can_go_on_with(self, problem: EvacuationProblem) -> bool:
        """Not if the map or the settings have changed, since every agent has built on them."""
        briefing = self._briefing
        return (
            problem.times is briefing.times and problem.rules is self._rules and problem.settings == briefing.settings
        )

    async def negotiate(self, problem: EvacuationProblem, credit: float | None, is_first: bool) -> Decisions:
        """`credit` is the number of messages to aim for, or None if it is live. An engine's first keeps orders."""
        pins, reinstated = (
            {name: _pins(each.profile) for name, each in problem.patients.items()},
            problem.state.reinstated,
        )
        unpinned = {name for name, count in pins.items() if count < self._pins.get(name, 0)} - reinstated
        await self._forget(address("patient", each) for each in sorted(reinstated) if each in problem.patients)
        news, self._pins = _news_for_each(problem, unpinned), pins
        if news != self._news:
            self._admit([each for each in news if each not in self.society.agents], problem)
            for receiver in self._news | news:
                if news.get(receiver) != self._news.get(receiver):
                    self.society.inform(receiver, news.get(receiver))
            gone = [each for each in self._news if each not in news and role_of(each) == "patient"]
            self._news, keeps_orders = news, (is_first or bool(reinstated)) and credit is None
            self.society.inform(MATCHMAKER, NewRound(problem.now, credit, keeps_orders))
            await self.society.settle()
            for each in gone:
                self.society.dismiss(each)
            self._elsewhere = await self.society.commitments_elsewhere()
        return self._agreement(problem)

    def _admit(self, newcomers: list[str], problem: EvacuationProblem) -> None:
        """Before the news of each round."""
        for each in newcomers:
            self.society.admit(partial(ROLES[role_of(each)], id_of(each), self._briefing))

    async def _forget(self, patients: Iterable[str]) -> None:
        """They give up their bookings, and so take up their orders as after a restart."""
        if known := [each for each in patients if self._news.pop(each, None)]:
            for each in known:
                self.society.inform(each, None)
            await self.society.settle()

    def _agreement(self, problem: EvacuationProblem) -> Decisions:
        def said(role: str, names: Iterable[str]) -> dict[str, Commitment]:
            agents = ((name, address(role, name)) for name in names)
            return {name: self._elsewhere.get(each) or self.society.agents[each].commitment for name, each in agents}

        vehicles, patients = said("vehicle", problem.vehicles), said("patient", problem.patients)
        return Decisions(
            {name: list(each.trips) for name, each in vehicles.items() if each.trips},
            {name: each.hospital for name, each in vehicles.items() if each.hospital},
            {name: each.hospital for name, each in patients.items() if each.hospital},
        )


def _pins(profile: PatientProfile) -> int:
    return bool(profile.pinned_vehicle) + bool(profile.pinned_hospital)


def _news_for_each(problem: EvacuationProblem, unpinned: set[str]) -> dict[str, object]:
    """Each agent learns of its own state alone, besides the time and which hospitals there are.

    What was ordered and promised for one whose pin has just gone binds nobody.
    """
    news: dict[str, object] = {}
    hospitals, helipads = tuple(sorted(problem.hospitals)), tuple(sorted(problem.helipads))
    carriers, ordered = dict[str, str](), dict[str, str]()
    for name, vehicle in problem.vehicles.items():
        aboard = tuple(each.id for each in vehicle.load.patients) if vehicle.load else ()
        carriers |= dict.fromkeys(aboard, name)
        ordered |= dict.fromkeys(vehicle.order.patients if vehicle.order else (), name)
        own = replace(vehicle, load=replace(vehicle.load, patients=())) if vehicle.load else vehicle
        if own.order and not unpinned.isdisjoint(own.order.patients):
            own = replace(own, order=VehicleOrder(name, own.order.site))
        crew = Crew(own, problem.classes[name], helipads if name in problem.aircraft else None)
        news[address("vehicle", name)] = VehicleNews(problem.now, crew, aboard, hospitals)
    for name, hospital in problem.hospitals.items():
        news[address("hospital", name)] = HospitalNews(problem.now, hospital)
    for name, patient in problem.everybody.items():
        state = replace(patient, promised=None) if name in unpinned else patient
        news[address("patient", name)] = PatientNews(
            state, carriers.get(name), ordered.get(name), problem.ties.get(name, Ties())
        )
    return news
