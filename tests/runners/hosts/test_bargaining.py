"""The hosts' own agents in the negotiation, through Prosody."""

import json
from collections import Counter
from itertools import count, groupby

from network import bound_for, in_the_end, linked
from server import scenario

SOUTH = {"hospital/far", "vehicle/A1", "vehicle/A2", "depot/D"}
ALL = {"hospital/near", "site/S", *SOUTH}


def tag(incident, patient, **more):
    incident.do("tag", patient=patient, site="S", triage="red", **more)


def test_hosts_agree_on_an_evacuation_and_every_stanza_is_in_prosodys_log(network):
    network.host("north", {"free": 2})
    network.host("south", {"vehicle/A1": {"lat": 50.001, "lon": 10}, "depot/D": {"stock": {"tent": 2}}})
    network.host("scene", {})
    server = network.serve()
    in_the_end(lambda: network.bargainers() == ALL)
    incident = server.open(scenario(["red", "green"], vehicles=1))
    incident.do("request", record={"site": "S", "resource": "tent", "quantity": 5, "priority": 5})
    in_the_end(lambda: incident.orders()["P1"] == ("A1", "near"))
    in_the_end(lambda: network.told("south", "depot/D", "quantity") == {2})
    in_the_end(lambda: network.told("south", "vehicle/A1") and network.told("scene", "site/S") == {"P1", "P2"})
    assert incident.get()["vehicles"]["A1"]["point"] == [50.001, 10]

    for stage, where in ("loaded", {"vehicle": "A1"}), ("arrived", {"hospital": "near"}):
        incident.do("progress", patient="P1", stage=stage, **where)
    tag(incident, "T1", name="Secretname", group="Secretfamily")
    tag(incident, "T2")
    # Its own two beds, less the one that has been taken, outrank what somebody else says later.
    incident.do("beds", hospital="near", free=9)
    in_the_end(lambda: incident.log("beds")[-1]["report"]["free"] == 1)
    assert incident.log("beds")[-1]["by"] == "north"
    in_the_end(lambda: len(near := bound_for(incident, "near")) <= 1 and network.told("north", "hospital/near") == near)
    network.state("north", {"free": 1, "diverting": True})
    in_the_end(lambda: network.told("south", "hospital/far") == {"P2", "T1", "T2"})
    in_the_end(lambda: network.told("north", "hospital/near") == set())

    def is_as_logged():
        """Hellos never stop, and a round that the clock has begun may be under way."""
        logged = Counter((is_heard, body["type"]) for is_heard, body in network.stanzas() if body["type"] != "hello")
        ways = (True, network.metrics("host_messages")), (False, network.metrics("stanzas_to_hosts"))
        counted = {(is_heard, kind): n for is_heard, each in ways for kind, n in each.items() if n and kind != "hello"}
        return logged == counted

    in_the_end(is_as_logged)

    def all_are_counted():
        """With no stand-in, each of the agents' messages is a stanza, unless it is to or from the dispatch's site."""
        letters = [(is_heard, body["message"]) for is_heard, body in network.stanzas() if body["type"] == "message"]
        of_peer = [each for is_heard, each in letters if is_heard or each["sender"].startswith("matchmaker")]
        stages = incident.get("/plan")["messages"]["by_stage"]
        for stage in ("stock and requests", "dispatch"):
            del stages[stage]
        return stages == Counter(each["stage"] for each in of_peer if each["stage"] in stages) and letters

    offers = {(each["sender"], each["type"]) for _, each in in_the_end(all_are_counted)}
    assert offers >= {
        ("hospital/near", "peer.QueueOffer"),
        ("vehicle/A1", "peer.TripOffer"),
        ("patient/T1", "peer.TripBooking"),
        ("depot/D", "SheetAccepted"),
    }
    assert "secret" not in (network.folder / "prosody.log").read_text().lower()
    assert "afresh" not in server.log


def assert_nothing_was_booked_twice(incident, beds):
    in_force = {}
    for _, batch in groupby(incident.log("order"), key=lambda each: each["at"]):
        in_force |= {each["report"]["patient"]: each["report"] for each in batch}
        vehicles = [each["vehicle"] for each in in_force.values() if each.get("vehicle")]
        assert len(vehicles) == len(set(vehicles))
        assert sum(each.get("hospital") == "near" for each in in_force.values()) <= beds


def test_a_host_prosody_and_the_server_are_killed_in_mid_deal_and_nothing_is_booked_twice(lay_network):
    network, tags = lay_network(patience=10), (f"T{number}" for number in count())
    network.host("north", {"free": 2})
    south, server = network.host("south", {}), network.serve()
    incident = server.open(scenario(vehicles=2, beds=100))
    in_the_end(lambda: incident.log("beds"))

    def in_mid_deal(kill):
        """A vehicle has taken a booking, and nobody else knows."""
        in_the_end(lambda: network.bargainers() == ALL - {"site/S"})
        with network.trap('"type":"peer.BookingAnswer","content":{"is_accepted":true') as await_deal:
            for _ in range(2):
                tag(incident, next(tags))
            await_deal()
            kill()

    def is_planned():
        orders = incident.orders().values()
        return all(hospital for _, hospital in orders) and sorted(filter(None, dict(orders))) == ["A1", "A2"]

    def is_told():
        fetched = {name for name, (vehicle, _) in incident.orders().items() if vehicle == "A1"}
        told = network.told("south", "vehicle/A1"), network.told("north", "hospital/near")
        return is_planned() and told == (fetched, bound_for(incident, "near"))

    in_mid_deal(south.kill)
    in_the_end(is_planned)
    in_the_end(lambda: "A1" in incident.alerts().get("unreachable", {}).get("text", ""))
    network.host("south", {})
    in_the_end(is_told)

    in_mid_deal(network.prosody.kill)
    in_the_end(is_planned)
    network.start_prosody()
    in_the_end(is_told)

    in_mid_deal(server.kill)
    server.start()
    in_the_end(is_told)
    assert (len(incident.orders()), len(bound_for(incident, "near"))) == (6, 2)
    assert_nothing_was_booked_twice(incident, beds=2)


def test_a_foreign_hospital_makes_its_own_offers(network, root, aioxmpp_python):
    network.run(aioxmpp_python, root / "examples" / "aioxmpp_offers.py", network.files["north"], "1")
    server = network.serve()
    in_the_end(network.bargainers)
    incident = server.open(scenario(["red", "green"]))
    in_the_end(lambda: bound_for(incident, "far") == {"P2"})
    tag(incident, "T1")
    in_the_end(lambda: len(bound_for(incident, "far")) == 2)
    assert len(bound_for(incident, "near") - {"P2"}) == 1
    heard = [body for is_heard, body in network.stanzas() if is_heard]
    assert "peer.QueueOffer" in {body["message"]["type"] for body in heard if body["type"] == "message"}
    assert not network.metrics("stanzas_to_hosts")["proposal"]
    assert "afresh" not in server.log


def test_a_host_that_talks_nonsense_and_objects_to_everything_gets_nobody_and_stops_nothing(network):
    incident, figures = network.serve().open(scenario()), count(50)
    in_the_end(lambda: network.server.client().get("/healthz").json()["xmpp"] == "ok")

    def answer(body):
        said = json.loads(body)
        if said["type"] == "begin":
            yield json.dumps({"type": "ack", "epoch": "of long ago", "n": 1, "handled": 1})
            yield json.dumps({"type": "ack", "epoch": said["epoch"], "n": 1, "handled": 10**9})
        if said["type"] == "proposal":
            yield json.dumps(
                said | {"type": "objection", "report": {"kind": "beds", "hospital": "near", "free": next(figures)}}
            )

    def work(_, say, __):
        def is_sent_elsewhere():
            say(json.dumps({"type": "hello", "agent": "hospital/near", "sheet": "", "negotiates": 1}))
            return bound_for(incident, "far")

        in_the_end(lambda: is_sent_elsewhere() or network.metrics("host_messages")["stale"])
        tag(incident, "T1")
        in_the_end(is_sent_elsewhere)
        assert {each["report"]["hospital"] for each in incident.log("order")} == {"far"}
        assert "north: acknowledged what it was not sent" in network.server.log
        assert len(incident.log("beds")) >= 10

    linked(network.login("north"), work, answer)
