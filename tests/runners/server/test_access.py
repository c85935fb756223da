import json
import re
import ssl

import httpx
import psutil
import pytest
from server import Server, eventually, scenario

from larrey.environment.live.reports import KINDS

C, R, H, V = ROLES = "commander", "responder", "hospital", "viewer"
OPEN = {"GET /", "GET /field", "GET /hospital", "GET /healthz", "GET /ca.pem"}
#: Written out here, so that a route that lets in more, or a new one, fails.
ALLOWED = {
    "GET /metrics": {C, V},
    "GET /api/me": {C, R, H, V},
    "GET /api/tokens": {C},
    "POST /api/tokens": {C},
    "DELETE /api/tokens/{grant}": {C},
    "POST /api/codes": {C},
    "POST /api/scan": {C, R, H},
    "GET /api/incidents": {C, R, H, V},
    "POST /api/incidents": {C},
    "POST /api/incidents/from-file": {C},
    "GET ~": {C, R, H, V},
    "GET ~/stream": {C, R, H, V},
    "GET ~/plan": {C, R, H, V},
    "GET ~/orders": {C, R, H, V},
    "POST ~/reports": {C, R, H},
    "GET ~/log": {C},
    "GET ~/decisions": {C},
    "GET ~/entries": {C, H},
    "PUT ~/patients/{tag}": {C, R},
    "GET ~/patients/{tag}": {C, R, H, V},
    "GET ~/histories/{tag}": {C},
    "GET ~/choices/{tag}": {C},
    "POST ~/erasure": {C},
    "GET ~/tracks": {C, V},
    "GET ~/schedule": {C, V},
    "GET ~/fallback": {C, R, V},
    "GET ~/forecast": {C, H, V},
    "GET ~/advice": {C, V},
    "POST /api/search": {C},
    "GET /api/searches": {C},
    "GET ~/messages": {C, V},
    "POST ~/preview": {C},
    "POST ~/preparedness": {C},
    "GET ~/vocabulary": {C, R, H, V},
    "GET ~/map": {C, R, V},
    "PUT ~/map": {C},
    "POST ~/imports/{section}": {C},
    "GET ~/export/{format}": {C, H, V},
    "POST ~/query": {C, V},
}
SECRETS = {"name": "Secretname", "address": "Secret street", "note": "secret note", "age": 47.125}


def routes_of(server):
    paths = server.client().get("/openapi.json").json()["paths"]
    return {
        f"{method.upper()} {path.replace('/api/incidents/{incident}', '~')}": operation
        for path, operations in paths.items()
        for method, operation in operations.items()
    }


def test_openapi_lists_every_route_with_its_roles(server):
    roles = {route: set(operation.get("x-roles", ())) for route, operation in routes_of(server).items()}
    assert roles == ALLOWED | {route: set() for route in OPEN}


def test_every_route_refuses_every_role_that_it_should(start, server):
    incident = start(scenario())
    clients = {role: server.as_(role, "near" if role == H else None) for role in ROLES}
    for route, allowed in ALLOWED.items():
        method, path = re.sub(r"\{\w+\}", "x", route.replace("~", incident.path)).split()

        def status(client, method=method, path=path):
            with client.stream(method, path, json=[]) as response:
                return response.status_code

        assert status(server.client()) == status(server.client("larrey_wrong")) == 401, route
        statuses = {role: status(client) for role, client in clients.items()}
        assert {role for role in ROLES if statuses[role] != 403} == allowed, route
        assert max(statuses.values()) < 500, route


def test_only_a_commander_gives_orders_and_nobody_writes_what_larrey_does():
    senders = {role: {kind for kind, report in KINDS.items() if role in report.roles} for role in ROLES}
    both = {"tag", "progress", "acknowledgement", "retraction"}
    assert senders[R] == both | {"task_done", "position", "signal", "reader", "service", "estimate", "site"}
    assert senders[H] == both | {"beds", "teams", "diversion", "transfer"}
    assert senders[V] == set()
    assert KINDS.keys() - senders[C] == {"opening", "erasure", "map", "order", "heading", "supply", "notice"}


@pytest.mark.parametrize(
    ("role", "speaks_for", "report"),
    [
        (R, None, {"kind": "hold", "held": True}),
        (R, None, {"kind": "pin", "patient": "P1", "hospital": "far"}),
        (R, None, {"kind": "retraction", "report": "theirs"}),
        (R, "A2", {"kind": "position", "of": "A1", "lat": 50, "lon": 10}),
        (R, "A2", {"kind": "progress", "patient": "P1", "stage": "loaded", "vehicle": "A1"}),
        (R, None, {"kind": "acknowledgement", "patient": "P1", "order": "1", "party": "hospital", "id": "near"}),
        (H, "far", {"kind": "beds", "hospital": "near", "free": 0}),
        (H, None, {"kind": "diversion", "hospital": "near", "diverting": True}),
        (H, "far", {"kind": "progress", "patient": "P1", "stage": "arrived", "hospital": "near"}),
        (H, "far", {"kind": "tag", "patient": "P1", "triage": "black"}),
    ],
)
def test_a_token_reports_only_what_is_its_own(start, server, role, speaks_for, report):
    incident = start(scenario(["red"]))
    incident.send({"kind": "tag", "patient": "P1", "age": 30, "_id": "theirs"})
    assert incident.send(report, client=server.as_(role, speaks_for))[0]["status"] == 403


def test_a_hospital_takes_in_those_who_come_by_themselves(start, server):
    incident, hospital = start(scenario(["green"])), server.as_(H, "far")
    incident.do("progress", patient="P1", stage="left")
    incident.do("tag", hospital, patient="W", triage="yellow")
    for tag in ("P1", "W"):
        incident.do("progress", hospital, patient=tag, stage="arrived")
    picture = incident.get(client=hospital)
    assert {tag: each["stage"] for tag, each in picture["patients"].items()} == {"P1": "arrived", "W": "arrived"}
    assert picture["hospitals"]["far"]["free"] == {"any": 3}


def everything_seen_by(client, incident):
    paths = ("", "/plan", "/patients/P1", "/schedule", "/messages", "/tracks")
    return " ".join(client.get(incident.path + path).text for path in paths)


def test_personal_data_reaches_only_commanders_and_the_patients_own_hospital(start, server):
    incident = start(scenario(["red"]))
    incident.do("tag", patient="P1", injuries=["burn"], drugs=[{"drug": "secret drug"}], **SECRETS)
    for role, speaks_for, may in ((C, None, True), (H, "near", True), (H, "far", False), (V, None, False)):
        seen = everything_seen_by(server.as_(role, speaks_for), incident).lower()
        assert [word in seen for word in ("secret", "47.125", "burn")] == [may] * 3, (role, speaks_for)
    theirs = incident.get(client=server.as_(H, "far"))
    assert (theirs["patients"], list(theirs["hospitals"])) == ({}, ["far"])


def test_a_revoked_token_ends_at_once_and_so_does_its_stream(start, server):
    incident, issued = start(scenario()), server.commander.post("/api/tokens", json={"role": V}).json()
    viewer = server.client(issued["token"])
    with viewer.stream("GET", f"{incident.path}/stream") as response:
        assert server.commander.delete(f"/api/tokens/{issued['id']}").status_code == 204
        assert response.read().startswith(b"event: picture")
    assert viewer.get("/api/me").json() == {"detail": "the token was revoked"}


def test_a_token_expires(server):
    assert server.client(server.token_for(V, hours=1e-9)).get("/api/me").json() == {"detail": "the token has expired"}


def test_tokens_are_made_and_revoked_beside_a_running_server_and_stored_hashed(server, larrey):
    data = server.folder / "data"
    issued = json.loads(larrey("token", "--role", R, "--data", data, "--json")[1])
    client = server.client(issued["token"])
    assert client.get("/api/me").json()["role"] == R
    assert issued["id"] in larrey("token", "--list", "--data", data)[1]
    assert larrey("token", "--revoke", issued["id"], "--data", data)[0] == 0
    eventually(lambda: client.get("/api/me").status_code == 401)
    assert not any(issued["token"].encode() in file.read_bytes() for file in data.iterdir())


def test_a_large_body_is_refused_also_if_it_states_no_length(start, server):
    path = f"{start(scenario()).path}/reports"
    for content in (b" " * (3 << 20), iter([b" " * (1 << 20)] * 3)):
        response = server.commander.post(path, content=content)
        assert (response.status_code, response.json()["detail"]) == (413, "the body is larger than 2 MiB")


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]


def test_health_needs_no_token_and_metrics_count_patients(start, server):
    incident = start(scenario(["red"]))
    incident.orders()
    assert server.client().get("/healthz").json()["status"] == "ok"
    lines = server.commander.get("/metrics").text.splitlines()
    assert [line[-3:] for line in lines if incident.id in line and 'triage="red"' in line] == ["1.0"]


def test_tls_with_a_generated_certificate_that_outlasts_a_restart_and_a_limit_on_rate(tmp_path):
    with Server(tmp_path, "--tls", "--rate", 1) as server:
        trust = ssl.create_default_context(cadata=server.client().get("/ca.pem").text)
        server.kill()
        server.start()
        assert server.url.startswith("https://")
        assert server.sign_in is None
        assert httpx.get(f"{server.url}/healthz", verify=trust, trust_env=False).status_code == 200
        eventually(lambda: server.commander.get("/api/me").status_code == 429)
