"""One round of a researcher's own protocol, with agents that are made for it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from larrey.agents.protocols.protocol import EvacuationProtocol
from larrey.agents.protocols.situation import Situation
from larrey.agents.runtime.agent import Agent
from larrey.agents.runtime.society import Society
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.rides import Ride, RideRules
from larrey.matchmaking.evacuation.timetable import Decisions
from larrey.ontology.errors import UnsoundPlanError


async def negotiate(protocol: EvacuationProtocol, problem: EvacuationProblem, society: Society) -> Decisions:
    """A ride that several agents have booked counts once. Raises `UnsoundPlanError` if the rides make no sense."""
    situation = Situation(problem, rules := RideRules(problem))
    unused = dict(enumerate(protocol.agents(situation)))
    if twice := [name for name, count in Counter(each.address for each in unused.values()).items() if count > 1]:
        raise UnsoundPlanError(f"{protocol.name} has two agents with the address {twice[0]}")

    def agent(number: int) -> Agent:
        """One that has crashed is made anew."""
        return unused.pop(number) if number in unused else list(protocol.agents(situation))[number]

    for number in list(unused):
        society.admit(partial(agent, number))
    await society.settle()
    booked = [ride for each in society.agents.values() for ride in getattr(each, "booked", ())]
    if fault := next(_faults(booked, situation), None):
        raise UnsoundPlanError(f"the plan of {protocol.name} breaks the rules: {fault}")
    return rules.decisions(dict.fromkeys(booked))


def _faults(booked: Sequence[object], situation: Situation) -> Iterator[str]:
    hospitals: dict[tuple[str, int], str] = {}
    for ride in booked:
        if not isinstance(ride, Ride):
            yield f"an agent has booked a {type(ride).__name__}, and not a Ride"
        elif ride.patient not in situation.waiting:
            yield f"{ride.patient} is not a waiting patient"
        elif ride.vehicle not in situation.vehicles:
            yield f"{ride.vehicle} is not a vehicle in service"
        elif ride.hospital not in situation.hospitals:
            yield f"{ride.hospital} is not a hospital"
        elif ride.trip < 1:
            yield f"{ride.vehicle} has no trip {ride.trip}"
        elif hospitals.setdefault((ride.vehicle, ride.trip), ride.hospital) != ride.hospital:
            yield f"trip {ride.trip} of {ride.vehicle} goes to two hospitals"
