"""The agents of `peer`, each on its host if it has one that can take part, and else as a stand-in in the server."""

from collections import defaultdict

from larrey.agents.hosts import epoch_wire as stanzas
from larrey.agents.hosts.spread_society import SpreadSociety
from larrey.agents.hosts.travel_table import TravelTable, table_for
from larrey.agents.planning.peer import Peers
from larrey.agents.protocols.peer.briefing import Margins
from larrey.agents.runtime.messages import address, id_of, role_of
from larrey.matchmaking.evacuation.problem import EvacuationProblem


class SpreadPeers(Peers):
    society: SpreadSociety

    def __init__(self, society: SpreadSociety, problem: EvacuationProblem, margins: Margins) -> None:
        super().__init__(society, problem, margins)
        #: By the address under which it is set up, the host that the agents here were given.
        self.homes: dict[str, str | None] = {}
        #: By host, the journeys that it knows.
        self._tables = defaultdict[str, TravelTable](TravelTable)
        # A vehicle may still reckon with a place or a hospital while the word that it has gone is on its way.
        self._places, self._hospitals = dict[str, None](), dict[str, None]()

    def _admit(self, newcomers: list[str], problem: EvacuationProblem) -> None:
        society, briefing = self.society, self._briefing
        for agent in newcomers:
            is_patient = role_of(agent) == "patient"
            owner = address("site", problem.everybody[id_of(agent)].place) if is_patient else agent
            if (host := self.homes.setdefault(owner, society.hosts.homes.get(owner))) is None:
                super()._admit([agent], problem)
                continue
            if host not in society.epoch.hosts:
                durations = {"load": briefing.times.load, "handover": briefing.times.handover}
                society.tell_host(
                    host, stanzas.Brief(settings=briefing.settings, margins=briefing.margins, **durations)
                )
            society.admit_from(host, agent)
        self._send_journeys(problem)

    def _send_journeys(self, problem: EvacuationProblem) -> None:
        """A vehicle needs its own, a patient those of all vehicles, and a hospital none."""
        self._places |= dict.fromkeys(each.place for each in problem.everybody.values())
        self._hospitals |= dict.fromkeys(problem.hospitals)
        vehicles = defaultdict[str, set[str]](set)
        for owner, host in self.homes.items():
            if host and role_of(owner) != "hospital":
                vehicles[host] |= problem.vehicles.keys() & (
                    problem.vehicles if role_of(owner) == "site" else [id_of(owner)]
                )
        for host, names in vehicles.items():
            changes = self._tables[host].update(table_for(problem, sorted(names), self._places, self._hospitals))
            if changes != TravelTable():
                self.society.tell_host(host, stanzas.TravelUpdate(changes=changes))
