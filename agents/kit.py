"""All that a protocol written outside Larrey may rely on. `examples/contract_net.py` and `auction.py` use it."""

from larrey.agents.protocols.booking import Holders, HoldersQuery
from larrey.agents.protocols.protocol import EvacuationProtocol, Protocol
from larrey.agents.protocols.situation import Situation
from larrey.agents.roles.assignment.patient import PatientAgent
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Content, Message, Performative, Topic, address, id_of
from larrey.matchmaking.evacuation.rides import Ride
from larrey.matchmaking.shortlist import Holding, Kind

__all__ = [
    "Agent",
    "Content",
    "EvacuationProtocol",
    "Holders",
    "HoldersQuery",
    "Holding",
    "Kind",
    "Message",
    "Patience",
    "PatientAgent",
    "Performative",
    "Protocol",
    "Ride",
    "Situation",
    "Topic",
    "address",
    "id_of",
]
