import asyncio
import json
import threading
from collections import Counter
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from prosody import free_port
from server import Server, eventually, scenario

from larrey.environment.live.events import LARREY
from larrey.environment.live.reports import Contact, Notice
from larrey.environment.storage.database import Database, StorageError
from larrey.runners import api
from larrey.runners.server import notices
from larrey.runners.server.gateways import UnconfirmedError
from larrey.runners.server.service import Service, Setup, until


class Mailbox(list):
    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if envelope.rcpt_tos == ["full@example.org"]:
            return "552 mailbox full"
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


class SmsGateway(BaseHTTPRequestHandler):
    def do_POST(self):
        sms = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        is_taken = sms["to"] != "0" and self.headers["Authorization"] == "Bearer key"
        self.server.taken += [sms] * is_taken
        self.send_response(204 if is_taken else 502)
        self.end_headers()


@pytest.fixture
def services(tmp_path):
    mail, gateway = Controller(Mailbox(), "127.0.0.1", free_port()), ThreadingHTTPServer(("127.0.0.1", 0), SmsGateway)
    gateway.taken = []
    mail.start()
    threading.Thread(target=gateway.serve_forever, daemon=True).start()
    flags = "--smtp", f"smtp://127.0.0.1:{mail.port}", "--sms-webhook", f"http://127.0.0.1:{gateway.server_port}/sms"
    with Server(tmp_path, *flags, env={"LARREY_SMS_TOKEN": "key", "no_proxy": "*"}) as server:
        yield server, mail.handler, gateway.taken
    gateway.shutdown()
    mail.stop()


def test_a_notice_takes_the_first_service_that_works_and_a_commander_hears_if_none_does(services):
    server, mails, texts = services
    incident = server.open(scenario(vehicles=1), name="Brücke", drill=True)
    contacts = {
        "vehicle/A1": [("XMPPService", "crew"), ("EmailService", "full@example.org"), ("SMSService", "+100")],
        "hospital/near": [("EmailService", "ward@example.org"), ("SMSService", "+200")],
        "hospital/far": [("SMSService", "0")],
    }
    for party, channels in contacts.items():
        listed = [{"service": service, "address": address} for service, address in channels]
        incident.do("contact", party=party.partition("/")[0], id=party.partition("/")[2], channels=listed)
    incident.put("T", site="S", triage="red", name="Secretname")
    eventually(lambda: len(incident.log("notice")) == 2)
    sent = {each["report"]["party"]: each["report"] for each in incident.log("notice")}
    assert (sent["vehicle/A1"]["service"], len(sent["vehicle/A1"]["failures"])) == ("SMSService", 2)
    assert [(each["to"], each["text"].partition("A1: ")[2]) for each in texts] == [
        ("+100", "fetch red patient T from S to near.")
    ]
    [mail] = mails
    assert mail["To"] == "ward@example.org"
    assert mail.get_content().startswith("DRILL Brücke")
    assert "Secret" not in f"{mail} {texts}"

    incident.do("pin", patient="T", hospital="far")
    assert "far" in eventually(lambda: incident.alerts().get("undelivered"))["text"]
    eventually(lambda: "take red patient T to far instead" in texts[-1]["text"])
    eventually(lambda: "no longer yours" in mails[-1].get_content())


def test_a_crew_is_told_to_stand_by(services):
    server, _, texts = services
    with server.incidents() as start:
        incident = start(scenario(vehicles=1))
        incident.do("contact", party="vehicle", id="A1", channels=[{"service": "SMSService", "address": "+300"}])
        incident.do("estimate", site="S", red=2)
        eventually(lambda: incident.log("notice"))
    assert [each["text"].partition("A1: ")[2] for each in texts if each["to"] == "+300"] == ["go to S and stand by."]


def test_a_relief_is_told_where_the_broken_vehicle_is_and_no_name(services):
    server, _, texts = services

    def told(number):
        return [each["text"].partition(f", {number}: ")[2] for each in texts if each["to"] == number]

    with server.incidents() as start:
        incident = start(scenario())
        incident.do("tag", patient="Petra Muster", triage="red", site="S")
        incident.do("progress", patient="Petra Muster", stage="loaded", vehicle="A1")
        [tag] = incident.orders()
        incident.do("service", vehicle="A1", in_service=False)
        incident.orders()
        for name in ("A1", "A2"):
            incident.do("contact", party="vehicle", id=name, channels=[{"service": "SMSService", "address": name}])
        eventually(lambda: told("A1") and told("A2"))
        incident.do("vehicle", record={"id": "A1", "type": "ALSAmbulance", "lat": 50.012, "lon": 10})
        eventually(lambda: len(told("A2")) == 2)
    fetch = f"fetch red patient {tag} from A1, out of service and last known at"
    assert told("A1") == [f"stay with red patient {tag} until another vehicle takes over."]
    assert told("A2") == [f"{fetch} S, to near.", f"{fetch} 50.01200, 10.00000, to near."]
    assert "Muster" not in str(texts)


def test_a_mistyped_address_holds_up_no_other_channel_or_party_and_alerts_also_for_a_stand_by(services):
    server, _, texts = services
    typo = {"service": "EmailService", "address": "crew7@"}
    with server.incidents() as start:
        incident = start(scenario())
        incident.do("contact", party="vehicle", id="A1", channels=[typo, {"service": "SMSService", "address": "+400"}])
        incident.do("contact", party="vehicle", id="A2", channels=[typo])
        incident.do("estimate", site="S", red=4)
        eventually(lambda: len(incident.log("notice")) == 2)
        assert incident.alerts()["undelivered"]["text"] == "No notice could be sent to A2."
    cause = "EmailService: 'crew7@' is not an e-mail address"
    assert [each["report"]["failures"] for each in incident.log("notice")] == [[cause]] * 2
    assert [each["to"] for each in texts].count("+400") == 1


def test_a_server_that_is_unsure_of_its_lease_tells_nobody_until_it_is_sure_again(tmp_path, monkeypatch):
    monkeypatch.setattr(notices, "_LOOK_SECONDS", 0)
    lease, heard = SimpleNamespace(was_taken=True, is_held=False), []

    async def hear(*_):
        heard.append(lease.is_held)

    async def feed():
        await hear()
        await asyncio.Event().wait()

    async def told(service):
        async with service.running(SimpleNamespace(run=feed)), asyncio.timeout(60):
            incident = await service.registry.open(api.load(scenario(["red"], vehicles=1)), LARREY, False)
            channels = [{"service": "SMSService", "address": "+1"}]
            await service.registry.write(incident, [Contact(party="hospital", id="near", channels=channels)])
            await until(lambda: service.facts(incident).casualties["P1"].calls)
            await service.journal.record([])
            lease.is_held = True
            await until(lambda: len(heard) == 2)

    with Database.at(tmp_path) as database:
        asyncio.run(told(Service(database, Setup(gateways={"SMSService": hear}), lease)))
    assert heard == [True, True]


def test_no_channel_gets_a_notice_twice_whatever_fails_around_it(tmp_path, monkeypatch):
    monkeypatch.setattr(notices, "_RETRY_SECONDS", 0)
    monkeypatch.setattr(notices, "_LOOK_SECONDS", 0.01)
    calls = Counter()

    async def gateway(address, _):
        calls[address] += 1
        if address != "fine" or calls[address] < 3:
            raise {"silent": UnconfirmedError(), "faulty": IndexError(), "fine": OSError("busy")}[address]

    async def told(service):
        write = service.registry.write

        async def failing_at_first(incident, reports, *more):
            is_delivery = any(isinstance(each, Notice) and each.service for each in reports)
            calls["writes"] += is_delivery
            if is_delivery and calls["writes"] == 1:
                raise StorageError
            return await write(incident, reports, *more)

        async with service.running(), asyncio.timeout(60):
            incident = await service.registry.open(api.load(scenario(["red"], vehicles=1)), LARREY, False)
            channels = [{"service": "SMSService", "address": each} for each in ("silent", "faulty", "fine")]
            await write(incident, [Contact(party="hospital", id="near", channels=channels)])
            service.registry.write = failing_at_first
            await until(lambda: any(each.service for each in service.facts(incident).reports("notice").values()))

    with Database.at(tmp_path) as database:
        asyncio.run(told(Service(database, Setup(gateways={"SMSService": gateway}))))
    assert calls == {"silent": 1, "faulty": 4, "fine": 3, "writes": 2}
