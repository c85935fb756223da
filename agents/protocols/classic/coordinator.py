"""The coordinator gives out the turns. It hears what patients hold, and never decides it."""

import math
from collections.abc import Iterable, Iterator

from larrey.agents.protocols.awards import Departure
from larrey.agents.protocols.classic.contents import Report, Turn
from larrey.agents.roles.assignment.matchmaker import Listing
from larrey.agents.roles.assignment.provider import COORDINATION, Provider
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.messages import Message, Topic
from larrey.matchmaking.objective import Objective
from larrey.matchmaking.shortlist import Kind
from larrey.ontology.triage import LIVING


class ClassicCoordinator(Provider):
    def __init__(self, objective: Objective) -> None:
        super().__init__("coordinator", COORDINATION, objective)
        self._reports: dict[str, Report] = {}
        #: Patients who are owed a turn in the next sweep.
        self._changed: set[str] = set()
        #: Whether a change since this sweep began may have left something for a patient who is without.
        self._opened = False
        self._turns: Iterator[Message] | None = None
        self._has_settled = False

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Listing() as listing:
                self.listing = listing
                self._changed |= set(self._reports)
            case Departure():
                self._reports.pop(message.sender, None)
                self._changed = set(self._reports)
            case Report() as report:
                self._opened |= message.sender in self._reports
                self._reports[message.sender] = report
                self._changed.add(message.sender)
            case _:
                self.not_understood(message)
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._changed or self._turns else None

    def on_quiet(self) -> Iterable[Message]:
        self._turns = self._turns or self._sweeps()
        if turn := next(self._turns, None):
            return [turn]
        self._turns, self._has_settled = None, True
        return ()

    def _sweeps(self) -> Iterator[Message]:
        sweep = 0
        while self._changed:
            sweep += 1
            agenda = sorted(self._agenda(), key=lambda patient: (LIVING.index(self._reports[patient].triage), patient))
            self._changed, self._opened = set(), False
            for kind in (Kind.HOSPITAL, Kind.VEHICLE) if self.listing.fleets else (Kind.HOSPITAL,):
                for patient in agenda:
                    yield self.tell(patient, Topic("coordination", kind, sweep), self._turn(kind))

    def _agenda(self) -> Iterable[str]:
        """At first everybody. After a newcomer, only those it has moved and those who may now be served."""
        if not self._has_settled:
            return self._reports
        without = (patient for patient, report in self._reports.items() if None in report.holding)
        return self._changed.union(without if self._opened else ())

    def _turn(self, kind: Kind) -> Turn:
        reports, hospitals = self._reports.values(), self.listing.hospitals
        taken = {report.holding.vehicle for report in reports}
        free = tuple(vehicle for fleet in self.listing.fleets.values() for vehicle in fleet if vehicle not in taken)
        occupancy = {hospital: dict.fromkeys(capacity.wards, 0) for hospital, capacity in hospitals.items()}
        for report in reports:
            if hospital := report.holding.hospital:
                occupancy[hospital][hospitals[hospital].ward(report.triage)] += 1
        trips = math.fsum(report.cost for report in reports)
        return Turn(kind, free, hospitals, occupancy, trips, self.reorder_gain if self._has_settled else 0)
