"""A hospital that makes its own offers to patients, written with aioxmpp and nothing of Larrey's. See docs/wire.md.

    python aioxmpp_offers.py north.json 2

The file is the account that `larrey hosts` wrote, and the number is the hospital's free beds, shared by all colours.
"""

import asyncio
import json
import sys
from collections import Counter
from pathlib import Path

import aioxmpp
import aioxmpp.dispatcher
from aioxmpp_hospital import Hospital, client_for

COLOURS = "red", "yellow", "green"
#: The patience with which a hospital waits for quiet.
GRANTING = 2


class Epoch:
    """The hospital's agent in one negotiation. Each method yields the stanzas to send."""

    def __init__(self, hospital: Hospital, name: str) -> None:
        self.hospital, self.name = hospital, name
        self.handled = self.sent = 0
        self.care_minutes, self.now, self.state = {}, 0, None
        #: Whom each vehicle brings, and whether the matchmaker has yet to hear of a change.
        self.alerts, self.has_news = {}, False

    def hear(self, said: dict):
        self.handled += 1
        for stanza in (*self.answer(said), {"type": "ack", "handled": self.handled}):
            self.sent += 1
            waiting = {"waiting": GRANTING} if self.has_news and stanza["type"] == "ack" else {}
            yield stanza | waiting | {"epoch": self.name, "n": self.sent}

    def answer(self, said: dict):
        match said:
            case {"type": "briefing", "settings": settings}:
                self.care_minutes = settings["care_minutes"]
            case {"type": "news"}:
                (self.now, self.state), self.has_news = said.get("hospital", (0, None)), True
            case {"type": "message", "message": {"type": "peer.PreAlert", "sender": sender, "content": content}}:
                self.alerts[sender], self.has_news = content["patients"], True
            case {"type": "message", "message": {"type": "peer.QueueCall", "sender": sender, "stage": stage}}:
                yield self.letter(sender, stage, "peer.QueueOffer", self.offer())
            case {"type": "quiet"}:
                self.has_news = False
                kind, content = ("peer.HospitalAdvert", self.advert()) if self.state else ("Withdrawal", {})
                yield self.letter("matchmaker/1", "matchmaking", kind, content)
            case {"type": "settled"}:
                is_overrated = self.state and self.beds_told() > self.hospital.beds
                yield {
                    "type": "agreement",
                    "objections": {self.hospital.agent: [self.hospital.report] * bool(is_overrated)},
                }

    def letter(self, receiver: str, stage: str, kind: str, content: dict) -> dict:
        message = {"sender": self.hospital.agent, "receiver": receiver, "stage": stage, "type": kind}
        return {"type": "message", "message": message | {"content": content}}

    def beds_told(self) -> int:
        """The server has taken off those who have arrived, and the beds that other incidents hold."""
        return sum(self.state["profile"]["capacity"]["wards"].values())

    def expected(self) -> list[dict]:
        keys = "patient", "triage", "arrival", "is_pinned", "is_committed", "is_found"
        rows = {row[0]: row for patients in self.alerts.values() for row in patients}
        return [dict(zip(keys, row, strict=True)) for row in rows.values()]

    def offer(self) -> dict:
        expected, teams_free = self.expected(), self.state["teams_free"]
        booked = Counter(each["triage"] for each in expected if each["is_found"])
        room = beds = min(self.hospital.beds, self.beds_told())
        left, waits, arrivals = {}, {}, {}
        for colour in COLOURS:
            left[colour] = room - booked[colour]
            room = max(0, left[colour])
        for colour, teams in teams_free.items():
            arrivals[colour] = sorted(
                each["arrival"] for each in expected if each["triage"] == colour and each["arrival"]
            )
            if teams:
                turns, team = divmod(booked[colour], len(teams))
                waits[colour] = max(self.now, teams[team]) + turns * self.care_minutes[colour]
        return {
            "teams_free": teams_free,
            "arrivals": arrivals,
            "wards": {"any": beds},
            "booked": {colour: booked[colour] for colour in COLOURS},
            "vacancy": [waits, left, self.state["is_diverting"]],
        }

    def advert(self) -> dict:
        waits, left, is_diverting = vacancy = self.offer()["vacancy"]
        movable = [each for each in self.expected() if each["is_found"] and not each["is_pinned"]]
        unwelcome = []
        for colour in COLOURS:
            alike = sorted((each["is_committed"], each["patient"]) for each in movable if each["triage"] == colour)
            takes_none = is_diverting or (colour != "green" and colour not in waits)
            unwelcome += [name for _, name in (alike if takes_none else alike[: max(0, -left[colour])])]
        return {"profile": self.state["profile"], "vacancy": vacancy, "unwelcome": sorted(unwelcome)}


async def run(account: dict, authority: Path, beds: int) -> None:
    hospital, client = Hospital(account["hosts"][account["user"]][0], beds), client_for(account, authority)
    larrey, epochs = aioxmpp.JID("larrey", account["server"], None), {}

    def answers(said: dict):
        if said["type"] == "begin":
            epochs[said["scope"]] = Epoch(hospital, said["epoch"])
        if "epoch" not in said:
            return filter(None, [hospital.answer(said)])
        epoch = next((each for each in epochs.values() if each.name == said["epoch"]), None)
        is_in_step = epoch and said["n"] == epoch.handled + 1
        return epoch.hear(said) if is_in_step else [{"type": "lost", "epoch": said["epoch"]}]

    def say(said: dict) -> None:
        if client.established:
            message = aioxmpp.Message(aioxmpp.MessageType.CHAT, to=larrey)
            message.body[None] = json.dumps(said)
            client.enqueue(message)

    def hear(message: aioxmpp.Message) -> None:
        if message.body and message.type_ != aioxmpp.MessageType.ERROR:
            for said in answers(json.loads(message.body.any())):
                say(said)

    client.summon(aioxmpp.dispatcher.SimpleMessageDispatcher).register_callback(None, larrey, hear)
    async with client.connected(presence=aioxmpp.PresenceState(True)):
        while True:
            say(hospital.hello() | {"negotiates": 1, "status": [{"id": f"beds-{beds}", "report": hospital.report}]})
            await asyncio.sleep(1)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    account = json.loads(path.read_text())
    asyncio.run(run(account, path.parent / account["ca"], int(sys.argv[2])))
