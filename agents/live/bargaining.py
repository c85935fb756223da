"""The market of one live incident. It stays open between reports, and is founded anew on the standing orders."""

from collections import deque
from collections.abc import Mapping
from functools import partial

from larrey.agents.incident import Incident
from larrey.agents.ledger import Ledger
from larrey.agents.messages import Message
from larrey.agents.protocols.market.board import Board
from larrey.agents.protocols.market.patient import MarketPatient
from larrey.agents.protocols.protocol import Protocol
from larrey.agents.society import Society
from larrey.agents.transports.transport import Transport
from larrey.environment import timeline
from larrey.environment.live.layout import Posture
from larrey.matchmaking.checker import double_bookings
from larrey.matchmaking.problem import Holdings, TransportProblem
from larrey.matchmaking.shortlist import Holding, Kind
from larrey.matchmaking.valuation import Valuation
from larrey.ontology.errors import UnsoundPlanError

#: One change may concern every patient. The next victim must not wait while they all trade for small gains.
_MOST_MESSAGES_FOR_CHANGES = 400
_MARKET = Protocol("market", MarketPatient, staff=(partial(Board, most_for_changes=_MOST_MESSAGES_FOR_CHANGES),))
_MESSAGES_KEPT = 300


class Bargaining:
    def __init__(self) -> None:
        self.ledger = Ledger()
        #: The last messages, each with its number.
        self.recent = deque[tuple[int, Message]](maxlen=_MESSAGES_KEPT)
        self.problem: TransportProblem | None = None
        #: The patients who were matched anew in the last round, and whose times may have changed.
        self.rematched: set[str] = set()
        self._valuations: dict[str, Valuation] = {}
        self._open: tuple[Incident, Society, Transport] | None = None

    def dissolve(self) -> None:
        self._open = None

    async def holdings(self, posture: Posture, standing: Holdings, transport: Transport, is_settled: bool) -> Holdings:
        """`standing` counts only if the market has to be founded. So does `is_settled`, which leaves it as it is."""
        problem = self.problem = self._without_impossible_pins(posture)
        world, running, self._open = problem.world, self._open, None
        if running and running[2] is transport and running[0].world.hospitals.keys() <= world.hospitals.keys():
            incident, society, _ = running
            incident.become(world)
        else:
            self.ledger.forget_undelivered()
            society = Society(transport, self.ledger)
            society.observer = self._note
            incident = Incident(problem, _MARKET, society)
            await society.settle()
            incident.take_over(standing, is_settled)
        await society.settle()

        holdings = incident.holdings()
        holdings |= {name: Holding(vehicle, holdings[name].hospital) for name, vehicle in world.loaded.items()}
        if broken := list(double_bookings(problem, holdings)):
            raise UnsoundPlanError("; ".join(broken[:5]))
        earlier, self._valuations = self._valuations, incident.valuations()
        self.rematched = {name for name, valuation in self._valuations.items() if valuation is not earlier.get(name)}
        self._open = incident, society, transport
        return holdings

    def _note(self, message: Message | None) -> None:
        if message:
            self.recent.append((self.ledger.total, message))

    def _without_impossible_pins(self, posture: Posture) -> TransportProblem:
        problem = TransportProblem(posture.world, earlier=self.problem)
        lapsing: dict[str, dict[str, None]] = {}
        for patient, kind, cause in problem.impossible_pins():
            is_loaded = patient in problem.world.loaded
            if not (is_loaded and kind is Kind.VEHICLE):
                lapsing.setdefault(patient, {})[kind] = None
                posture.lapsed |= {} if is_loaded else {patient: cause}
        return self._lapsed(problem, lapsing) if lapsing else problem

    @staticmethod
    def _lapsed(problem: TransportProblem, lapsing: Mapping[str, Mapping[str, None]]) -> TransportProblem:
        pins = (pin.model_copy(update=lapsing.get(pin.patient)) for pin in problem.world.scenario.transport_pins)
        return TransportProblem(timeline.altered(problem.world, {"pins": tuple(pins)}), earlier=problem)
