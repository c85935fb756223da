import socket

from lxml import etree
from server import Incident, Server, eventually, scenario
from standards import schema_faults
from tak_listener import listening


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
