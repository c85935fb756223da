"""A hospital that negotiates with Larrey, written with aioxmpp and nothing of Larrey's. See docs/wire.md.

    python aioxmpp_hospital.py north.json 2

The file is the account that `larrey hosts` wrote, and the number is the hospital's free beds.
"""

import asyncio
import json
import sys
from pathlib import Path

import aioxmpp
import aioxmpp.connector
import aioxmpp.dispatcher
import aioxmpp.security_layer


class Hospital:
    def __init__(self, agent: str, beds: int) -> None:
        self.agent, self.beds, self.sheet = agent, beds, None
        self.report = {"kind": "beds", "hospital": agent.partition("/")[2], "free": beds}

    def hello(self) -> dict:
        """It keeps its beds to itself until a proposal asks for too many."""
        return {"type": "hello", "agent": self.agent, "sheet": self.sheet}

    def answer(self, said: dict) -> dict | None:
        if said["type"] == "orders":
            self.sheet = said["sheet"]
            print("expecting:", *sorted(booking["patient"] for booking in said["bookings"]), flush=True)
        if said["type"] != "proposal":
            return None
        about = {"agent": self.agent, "sheet": said["sheet"]}
        if len(said["bookings"]) <= self.beds:
            return {"type": "acceptance", **about}
        return {"type": "objection", **about, "report": self.report}


def client_for(account: dict, authority: Path) -> aioxmpp.Client:
    def trusting_the_authority():
        context = aioxmpp.security_layer.default_ssl_context()
        context.load_verify_locations(str(authority))
        return context

    return aioxmpp.Client(
        aioxmpp.JID(account["user"], account["server"], None),
        aioxmpp.make_security_layer(account["password"], ssl_context_factory=trusting_the_authority),
        override_peer=[(account["server"], account["port"], aioxmpp.connector.STARTTLSConnector())],
    )


async def run(account: dict, authority: Path, beds: int) -> None:
    hospital, client = Hospital(account["hosts"][account["user"]][0], beds), client_for(account, authority)
    larrey = aioxmpp.JID("larrey", account["server"], None)

    def say(said: dict | None) -> None:
        if said and client.established:
            message = aioxmpp.Message(aioxmpp.MessageType.CHAT, to=larrey)
            message.body[None] = json.dumps(said)
            client.enqueue(message)

    def hear(message: aioxmpp.Message) -> None:
        if message.body and message.type_ != aioxmpp.MessageType.ERROR:
            say(hospital.answer(json.loads(message.body.any())))

    client.summon(aioxmpp.dispatcher.SimpleMessageDispatcher).register_callback(None, larrey, hear)
    async with client.connected(presence=aioxmpp.PresenceState(True)):
        while True:
            say(hospital.hello())
            await asyncio.sleep(1)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    account = json.loads(path.read_text())
    asyncio.run(run(account, path.parent / account["ca"], int(sys.argv[2])))
