import socket
from contextlib import closing
from datetime import timedelta

import clock
from inner_server import InnerServer
from lxml import etree
from server import Incident, Server, eventually, scenario
from standards import schema_faults
from tak_listener import listening

from larrey.runners.server.tak_feed import TakFeed


def markers(events):
    """The latest event of each."""
    return {each.find("detail/contact").get("callsign"): each for each in map(etree.fromstring, list(events))}


def test_a_tak_server_follows_an_incident_and_hears_no_personal_data(shared, tmp_path, write):
    document = write("incident.json", scenario(["red"]))
    with listening("tcp") as (address, events), Server(tmp_path, document, "--tak", address) as server:
        eventually(lambda: "P1" in markers(events))
        first, [incident] = markers(events), server.commander.get("/api/incidents").json()
        Incident(server, incident["id"]).put("P1", lat=50.5, lon=10, triage="red", name="Zoë Quist")
        eventually(lambda: markers(events)["P1"].find("point").get("lat") == "50.5")

    assert markers(events)["P1"].get("uid") == first["P1"].get("uid")
    assert not any(b"Quist" in each or schema_faults(shared, "cot", each) for each in events)


def test_tak_devices_get_a_datagram_for_each_marker(tmp_path, write):
    document = write("incident.json", scenario(["red"]))
    with listening("udp") as (address, events), Server(tmp_path, document, "--tak", address):
        eventually(lambda: len(events) >= 7)

    assert markers(events).keys() == {"P1", "S", "near", "far", "D", "A1", "A2"}


def test_a_marker_is_withdrawn_with_what_it_stands_for_also_after_a_restart(shared, tmp_path):
    with (
        listening("tcp") as (address, events),
        closing(InnerServer(tmp_path, clock.now(), chief="commander")) as server,
    ):
        server.ask("chief", "", {"name": "x", "scenario": scenario(["red", "green", "green"])})
        feed, names = TakFeed(server.service, address), {}

        def do(number, kind, **fields):
            server.now += timedelta(seconds=1)
            answer = server.ask(
                "chief", "/x/reports", {"reports": [{"id": number, "report": {"kind": kind, **fields}}]}
            )
            assert answer["receipts"][0]["outcome"] == "stored"

        def withdrawn():
            events.clear()
            server.run(feed.send())
            assert not any(schema_faults(shared, "cot", each) for each in events)
            deleting = [each for each in events if b"__forcedelete" in each]
            names.update({each.get("uid"): name for name, each in markers(set(events) - set(deleting)).items()})
            return {names[etree.fromstring(each).find("detail/link").get("uid")] for each in deleting}

        do("1", "tag", patient="P4", site="S", triage="green")
        assert withdrawn() == set()
        do("2", "retraction", report="1")
        do("3", "merger", tag="P3", into="P1")
        do("4", "progress", patient="P2", stage="left")
        do("5", "removal", of="vehicle", id="A1")
        do("6", "service", vehicle="A2", in_service=False)
        assert withdrawn() == {"P2", "P3", "P4", "A1", "A2"}
        do("7", "retraction", report="3")
        assert withdrawn() == {"P2", "P4", "A1", "A2"}

        do("8", "closing")
        server.restart()
        feed = TakFeed(server.service, address)
        server.run(feed.recall())
        assert withdrawn() == set(names.values())
        server.now += timedelta(minutes=11)
        assert withdrawn() == set()


def test_health_shows_a_feed_that_is_down_until_it_is_heard(tmp_path, write):
    with socket.socket() as receiver:
        receiver.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{receiver.getsockname()[1]}"
        with Server(tmp_path, write("incident.json", scenario(["red"])), "--tak", address) as server:
            client = server.client()
            eventually(lambda: client.get("/healthz").json()["tak"] == "down")
            assert client.get("/healthz").status_code == 200

            receiver.listen()
            eventually(lambda: client.get("/healthz").json()["tak"] == "ok")


def test_a_bad_address_stops_the_server_at_its_start(larrey, tmp_path):
    code, _, err = larrey("serve", "--data", tmp_path, "--port", 0, "--tak", "nowhere")

    assert code == 2
    assert "expected tcp://HOST:PORT" in err
