"""The agent that runs a protocol's common business, such as a coordinator or the market's board."""

from collections.abc import Iterable

from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Advert, Listing, Subscription
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.messages import Message, address
from larrey.matchmaking.objective import Objective
from larrey.ontology.profiles import ServiceProfile

COORDINATION = "CoordinationService"


class Provider(Agent):
    """Advertises a virtual service, by which patients find it, and subscribes to the matchmaker's listing."""

    #: What changing an order must gain, unless the setting says otherwise.
    usual_reorder_gain = 5.0

    def __init__(self, role: str, service: str, objective: Objective) -> None:
        super().__init__(address(role, "1"))
        self._profile = ServiceProfile(role, service, ())
        self.objective = objective
        stated = objective.settings.reorder_gain
        self.reorder_gain = self.usual_reorder_gain if stated is None else stated
        self.listing = Listing({}, {})

    def start(self) -> Iterable[Message]:
        yield self.tell(MATCHMAKER, MATCHMAKING, Advert(self._profile))
        yield self.tell(MATCHMAKER, MATCHMAKING, Subscription())
