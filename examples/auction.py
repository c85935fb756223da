"""A protocol for the evacuation model: a dispatcher auctions the patients one by one, the most urgent first.

Each vehicle bids when it could leave. The soonest wins, and the dispatcher names the hospital with the best chance.
Nobody trades afterwards.
"""

from dataclasses import dataclass

from larrey.agents.kit import Agent, Content, EvacuationProtocol, Patience, Performative, Ride, Topic, address, id_of

AUCTION = Topic("auction")


@dataclass(frozen=True)
class Tender(Content):
    performative = Performative.CFP
    patient: str


@dataclass(frozen=True)
class Departure(Content):
    performative = Performative.PROPOSE
    leaves: float


@dataclass(frozen=True)
class Won(Content):
    performative = Performative.ACCEPT_PROPOSAL
    ride: Ride


class Vehicle(Agent):
    """It knows only its own trips."""

    def __init__(self, name, situation):
        super().__init__(address("vehicle", name))
        self.name, self.situation, self.booked = name, situation, []

    def handle(self, message):
        if isinstance(message.content, Won):
            self.booked.append(message.content.ride)
        elif rides := self.situation.rides(message.content.patient, self.name, self.booked):
            yield self.reply(message, Departure(min(each.leaves for each in rides)))


class Dispatcher(Agent):
    def __init__(self, situation):
        super().__init__(address("dispatcher", "1"))
        self.situation, self.unsold, self.bids, self.sold = situation, list(situation.waiting), {}, []

    @property
    def patience(self):
        return Patience.COORDINATING if self.unsold else None

    def start(self):
        for vehicle in self.situation.vehicles if self.unsold else ():
            yield self.tell(address("vehicle", vehicle), AUCTION, Tender(self.unsold[0]))

    def handle(self, message):
        self.bids[id_of(message.sender)] = message.content.leaves
        return ()

    def on_quiet(self):
        """All bids are in."""
        patient, bids, self.bids = self.unsold.pop(0), self.bids, {}
        for vehicle in sorted(bids, key=lambda each: (bids[each], each)):
            if rides := self.situation.rides(patient, vehicle, self.sold):
                self.sold.append(max(rides, key=lambda each: (each.has_bed, each.chance, -each.arrives)))
                yield self.tell(address("vehicle", vehicle), AUCTION, Won(self.sold[-1]))
                break
        yield from self.start()


def agents(situation):
    return [*(Vehicle(name, situation) for name in situation.vehicles), Dispatcher(situation)]


PROTOCOL = EvacuationProtocol("auction", agents)
