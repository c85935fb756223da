"""A depot: advertises its stock, and accepts an order if it can really fill it."""

from collections import Counter
from collections.abc import Iterable

from larrey.agents.protocols.supply import (
    ADVERTISING,
    DISPATCHER,
    Line,
    OrderSheet,
    SetOff,
    SheetAccepted,
    SheetRefused,
    StockList,
)
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.commitment import Commitment
from larrey.agents.runtime.messages import Message, address
from larrey.ontology.profiles import DepotProfile


class DepotAgent(Agent):
    def __init__(self, advertised: DepotProfile, really_there: DepotProfile) -> None:
        super().__init__(address("depot", advertised.id))
        self._advertised, self._really_there = advertised, really_there
        self._accepted: tuple[Line, ...] = ()
        self.sent: tuple[Line, ...] = ()

    def start(self) -> Iterable[Message]:
        yield self.tell(DISPATCHER, ADVERTISING, StockList(self._advertised))

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case OrderSheet(lines) if self._can_fill(lines):
                self._accepted = lines
                yield self.reply(message, SheetAccepted())
            case OrderSheet():
                self._accepted = ()
                yield self.reply(message, SheetRefused(self._really_there))
            case SetOff():
                self.sent = self._accepted
            case _:
                self.not_understood(message)

    @property
    def commitment(self) -> Commitment:
        return Commitment(lines=self.sent)

    def _can_fill(self, lines: tuple[Line, ...]) -> bool:
        left = Counter({lot.resource: lot.units for lot in self._really_there.lots})
        for line in lines:
            left[line.resource] -= line.quantity
        return min(left.values(), default=0) >= 0
