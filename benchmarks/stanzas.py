"""The XMPP transport beside bare SPADE agents, with the same messages through the same server."""

import asyncio
import time

import spade
from comparison import Comparison, apart

from larrey.agents.protocols.booking import Claim
from larrey.agents.runtime.messages import Message, Topic, encode
from larrey.agents.transports.xmpp import XmppTransport
from larrey.agents.transports.xmpp_server import Server, embedded_server
from larrey.ontology.triage import Triage

MESSAGES = [
    Message(f"patient/P{n}", f"vehicle/A{n}", Topic("booking"), Claim(Triage.RED, 2, None)) for n in range(5000)
]


class Counting(list):
    def deliver(self, message, _):
        self.append(message)
        return []


async def by_larrey(server: Server) -> float:
    """It also encodes, signs, verifies and decodes each one."""
    async with XmppTransport(server) as transport:
        received, began = Counting(), time.perf_counter()
        await transport.carry(MESSAGES, received)
        assert len(received) == len(MESSAGES)
        return time.perf_counter() - began


async def by_spade(server: Server) -> float:
    bodies, done = [encode(each) for each in MESSAGES], asyncio.Event()

    class Sending(spade.behaviour.OneShotBehaviour):
        async def run(self):
            for body in bodies:
                await self.send(spade.message.Message(to="receiver@localhost", body=body))

    class Receiving(spade.behaviour.OneShotBehaviour):
        async def run(self):
            for _ in bodies:
                assert await self.receive(timeout=60)
            done.set()

    spade.container.Container().loop = asyncio.get_running_loop()
    agents = [spade.agent.Agent(f"{name}@localhost", "password", server.port) for name in ("sender", "receiver")]
    for agent in agents:
        # Within one container, SPADE would skip XMPP.
        agent.container.unregister(agent.jid)
        await agent.start(auto_register=True)
        await agent.client["xep_0199"].send_ping("localhost")
    began = time.perf_counter()
    for agent, behaviour in zip(agents, (Sending(), Receiving()), strict=True):
        agent.add_behaviour(behaviour)
    await done.wait()
    seconds = time.perf_counter() - began
    for agent in agents:
        await agent.stop()
    return seconds


def both(larrey_first: bool) -> tuple[float, float]:
    async def run():
        async with embedded_server() as server:
            order = (by_larrey, by_spade) if larrey_first else (by_spade, by_larrey)
            seconds = {each: await each(server) for each in order}
        return seconds[by_larrey], seconds[by_spade]

    return asyncio.run(run())


def comparisons(seeds):
    pairs = [apart(both, seed % 2 == 0) for seed in seeds]
    yield Comparison(f"XMPP transport, {len(MESSAGES):,} messages", "bare SPADE on the same server", pairs)
