"""The coordinator gives out the turns. It hears what patients hold, and never decides it."""

import math
from collections.abc import Iterable, Iterator

from larrey.agents.agent import Agent, Patience
from larrey.agents.matchmaker import MATCHMAKER, MATCHMAKING, Advert, DirectoryQuery, Listing
from larrey.agents.messages import Message, Topic, address
from larrey.agents.protocols.classic.contents import Report, Turn
from larrey.matchmaking.shortlist import Kind
from larrey.ontology.profiles import ServiceProfile
from larrey.ontology.triage import LIVING


class Coordinator(Agent):
    def __init__(self) -> None:
        super().__init__(address("coordinator", "1"))
        self._listing: Listing | None = None
        self._reports: dict[str, Report] = {}
        #: Patients whose holding has changed since the present sweep began.
        self._changed: set[str] = set()
        #: Whether a change since then may have left something for a patient who is without.
        self._opened = False
        self._turns: Iterator[Message] | None = None
        self._has_settled = False

    def start(self) -> Iterable[Message]:
        yield self.tell(MATCHMAKER, MATCHMAKING, Advert(ServiceProfile("coordinator", "CoordinationService", ())))

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Listing() as listing:
                self._listing = listing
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
        if self._listing is None:
            return [self.tell(MATCHMAKER, MATCHMAKING, DirectoryQuery())]
        self._turns = self._turns or self._sweeps(self._listing)
        if turn := next(self._turns, None):
            return [turn]
        self._turns, self._has_settled = None, True
        return ()

    def _sweeps(self, listing: Listing) -> Iterator[Message]:
        sweep = 0
        while self._changed:
            sweep += 1
            agenda = sorted(self._agenda(), key=lambda patient: (LIVING.index(self._reports[patient].triage), patient))
            self._changed, self._opened = set(), False
            for kind in (Kind.HOSPITAL, Kind.VEHICLE) if listing.fleets else (Kind.HOSPITAL,):
                for patient in agenda:
                    yield self.tell(patient, Topic("coordination", kind, sweep), self._turn(kind, listing))

    def _agenda(self) -> Iterable[str]:
        """At first everybody. After a newcomer, only those it has moved and those who may now be served."""
        if not self._has_settled:
            return self._reports
        return self._changed | {
            patient for patient, report in self._reports.items() if self._opened and None in report.holding
        }

    def _turn(self, kind: Kind, listing: Listing) -> Turn:
        reports = self._reports.values()
        taken = {report.holding.vehicle for report in reports}
        free = tuple(vehicle for fleet in listing.fleets.values() for vehicle in fleet if vehicle not in taken)
        occupancy = {hospital: dict.fromkeys(capacity.wards, 0) for hospital, capacity in listing.hospitals.items()}
        for report in reports:
            if hospital := report.holding.hospital:
                occupancy[hospital][listing.hospitals[hospital].ward(report.triage)] += 1
        return Turn(kind, free, listing.hospitals, occupancy, math.fsum(report.cost for report in reports))
