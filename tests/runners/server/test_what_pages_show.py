import asyncio
import csv
import io
import mimetypes
import re
from datetime import datetime, timedelta

import httpx
import pytest
from fastapi import FastAPI
from server import eventually, scenario

from larrey.runners.server.routes import pages

GRANT = {"id": "0124143205", "name": "Grant Medical", "lat": 50.02, "lon": 10.0, "beds": 5}


def load(incident, section, text, **query):
    return incident.server.commander.post(f"{incident.path}/imports/{section}", content=text.encode(), params=query)


def test_alerts_and_exports_name_a_hospital(start):
    incident = start(scenario(["red"], hospitals=[GRANT]))
    incident.do("contact", party="hospital", id=GRANT["id"], channels=[{"service": "SMSService", "address": "1"}])
    alert = eventually(lambda: incident.alerts().get("undelivered"))
    assert alert["text"] == "No notice could be sent to Grant Medical."
    sheet, kml = (incident.server.commander.get(f"{incident.path}/export/{each}").text for each in ("csv", "kml"))
    header, row = csv.reader(io.StringIO(sheet))
    assert row[header.index("hospital") :][:2] == ["0124143205", "Grant Medical"]
    assert "P1 to Grant Medical" in kml


@pytest.mark.parametrize(
    ("beds", "words"),
    [
        ((1, 0), "1 for any colour"),
        ((0, 0), "0 for any colour"),
        ((1, {"red": 1, "yellow": 5, "green": 0}), "1 red, 0 green and 1 for any colour"),
        ((3, {"red": 0}), None),
    ],
)
def test_a_shared_bed_is_counted_once(start, beds, words):
    hospitals = [GRANT | {"id": f"H{number}", "beds": each} for number, each in enumerate(beds)]
    alert = start(scenario(hospitals=hospitals)).alerts().get("beds")
    assert (alert and alert["text"]) == (words and f"Beds are running out: {words} left in all hospitals together.")


def test_a_found_site_can_be_entered_as_it_is_and_changes_no_order(start):
    patients = [{"id": f"T{n}", "triage": "red", "lat": lat, "lon": 10} for n, lat in enumerate((50, 50.001, 50.05))]
    incident = start(scenario(sites=[]))
    incident.send(*({"kind": "tag", "patient": each.pop("id"), **each} for each in patients))
    found, orders = incident.get()["found_sites"], incident.orders()
    assert [(each["name"], each["lat"]) for each in found.values()] == [("Site of T0", 50), ("Site of T2", 50.05)]
    incident.do("site", record=found["site-T0"])
    assert (list(incident.get()["found_sites"]), incident.orders()) == (["site-T2"], orders)


def test_after_the_closing_only_those_aboard_are_on_anybody_s_list(start, server):
    incident = start(scenario(["red", "red"], hospitals=[GRANT]))
    fetching = incident.orders()["P2"][0]
    incident.do("progress", patient="P1", stage="loaded")
    incident.do("closing")
    assert incident.orders()["P2"] == (None, None)
    assert incident.get()["hospitals"][GRANT["id"]]["coming"] == {"red": 1}
    assert list(incident.get(client=server.as_("hospital", GRANT["id"]))["patients"]) == ["P1"]
    assert incident.get(unit=fetching)["patients"] == {}


def test_preparedness_counts_only_what_has_not_been_sent(start):
    depots = [
        {"id": name, "lat": 50, "lon": lon, "stock": {"blankets": 5}} for name, lon in (("D", 10.03), ("E", 10.2))
    ]
    incident = start(scenario(depots=depots))

    def survey():
        asked = {"resource": "blankets", "demand": 5}
        return incident.server.commander.post(f"{incident.path}/preparedness", json=asked).json()["readiness"]

    before = survey()
    incident.do("request", record={"site": "S", "resource": "blankets", "quantity": 4, "priority": 5})
    after = survey()
    assert [[each["before"]["units"] for each in one["depots"]] for one in (before, after)] == [[5, 5], [1, 5]]
    assert after["mean"] > 3 * before["mean"]


def test_a_table_is_one_decision(start):
    incident = start(scenario())
    rows = "".join(f"B{number},BLSAmbulance,D\n" for number in range(250))
    ids = load(incident, "vehicles", f"id,type,at\n{rows}").json()["reports"]
    incident.do("hold", held=True)
    incident.do("retraction", report=ids[0])
    hold, table = incident.get("/decisions", together=True)
    assert (hold["kinds"], table["kinds"], table["standing"]) == ({"hold": 1}, {"vehicle": 250}, ids[1:])


@pytest.mark.parametrize(
    ("section", "table", "query", "advice"),
    [
        ("patients", "id,site\nX1,S\n", {}, "name the field 'triage' with no column if nobody"),
        ("patients", "foo,bar\nx,y\n", {}, "under the columns that were misread"),
        ("patients", "id,site,triage\nX1,S,red\n", {"column": "age=Years"}, "Years"),
        ("patients", "id,site,triage,needs\nX1,S,red,Zzz\n", {}, "extend the ontology"),
        ("hospitals", "id,lat,lon\nH9,50,10\n", {}, "name that column as the field 'beds'"),
        ("hospitals", "id,x,y,beds\nH9,571000,5540000,4\n", {}, "as the coordinate system"),
        ("depots", "id,lat,lon\nD9,50,10\n", {}, "edit each"),
    ],
)
def test_no_refusal_or_note_quotes_a_flag(start, section, table, query, advice):
    said = load(start(scenario()), section, table, preview=True, **query).text
    assert (advice in said, re.findall(r"--\w+", said)) == (True, []), said


def test_a_request_that_has_expired_is_not_carried_out(start):
    incident = start(scenario())
    opened = datetime.fromisoformat(incident.get()["incident"]["start"])

    def hold(expires):
        batch = {"reports": [{"id": "hold", "report": {"kind": "hold", "held": True}}]}
        sent = incident.server.commander.post(
            f"{incident.path}/reports", json=batch, headers={"Larrey-Expires": expires}
        )
        return sent.status_code, incident.get()["incident"]["held"]

    assert hold((opened - timedelta(seconds=1)).isoformat()) == (409, False)
    assert hold("soon") == hold("2030-01-01T10:00") == (422, False)
    assert hold((opened + timedelta(days=1)).isoformat()) == (200, True)


def test_scripts_keep_their_type_whatever_the_system_calls_them():
    for suffix in (".js", ".css"):
        mimetypes.add_type("text/plain", suffix)
    pages.mount(app := FastAPI())
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1/static/shared")
    served = [asyncio.run(client.get(name)).headers["content-type"] for name in ("api.js", "theme.css")]
    assert served == ["text/javascript; charset=utf-8", "text/css; charset=utf-8"]
