"""Exports and queries of a live incident."""

import csv
import io
import json

import pytest
from full_incident import FULL, PERSONAL
from lxml import etree
from server import scenario
from standards import valid_text

from larrey.runners.exports.catalogue import FORMATS

CHART = {"sex": "female", "address": "4 Alder Row", "note": "allergic to latex", "decontamination": "gross"}
CHARTED = ("Alder", "latex", "morphine")


def fetch(incident, format, client=None, **query):
    return (client or incident.server.commander).get(f"{incident.path}/export/{format}", params=query)


def rows(incident, **query):
    return {
        row["id"]: row
        for row in csv.DictReader(io.StringIO(fetch(incident, "csv", **query).content.decode("utf-8-sig")))
    }


@pytest.fixture
def incident(start):
    """With a chart, somebody in hospital, and a tag that does not say where it is."""
    incident = start(FULL)
    incident.do("tag", patient="001", drugs=[{"drug": "morphine", "dose": "5 mg"}], vitals={"gcs": 7}, **CHART)
    incident.do("progress", patient="003", stage="arrived", hospital="007")
    incident.do("tag", patient="T9", triage="green")
    return incident


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_is_valid_with_and_without_personal_data(shared, incident, format):
    answers = [fetch(incident, format, personal=each) for each in (True, False)]
    whole, bare = (valid_text(shared, format, each.content) for each in answers)

    assert answers[0].headers["content-type"] == FORMATS[format].media_type
    assert [word for word in (*PERSONAL, *CHARTED) if word in bare] == []
    assert format == "have" or all(word in whole for word in ("Quist", *CHARTED))


def test_an_export_shows_the_orders_and_where_each_patient_is_now(incident):
    incident.do("task_done", patient="001", task="free")
    orders, exported = incident.orders(), rows(incident)

    assert (exported["001"]["vehicle"], exported["001"]["hospital"]) == orders["001"]
    assert (exported["001"]["vitals.gcs"], exported["001"]["vitals.heart_rate"]) == ("7", "118")
    assert (exported["003"]["stage"], exported["003"]["lat"]) == ("arrived", "50.02")
    assert "T9" in exported


def test_have_tells_of_arrivals_and_of_a_diversion(start):
    incident = start(scenario(["red"]))
    incident.do("progress", patient="P1", stage="arrived", hospital="near")
    incident.do("diversion", hospital="far", diverting=True)

    near, far = etree.fromstring(fetch(incident, "have").content)

    assert near.findtext(".//{*}AvailableCount") == "4"
    assert near.findtext(".//{*}EMSCensus//{*}TriageCountQuantity") == "1"
    assert [each.findtext(".//{*}EMSTrafficStatus") for each in (near, far)] == [None, "Closed"]


def test_exports_tell_of_trips_that_are_over_and_of_a_transfer(shared, start):
    incident = start(scenario(["red"]))
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1")
    incident.do("progress", patient="P1", stage="arrived", hospital="near")
    incident.do("transfer", patient="P1", hospital="far")
    incident.do("progress", patient="P1", stage="loaded", vehicle="A1")
    incident.orders()

    trips = [
        (name, *map(each.get, ("site", "hospital", "progress")))
        for name, each in rows(incident, section="trips").items()
    ]
    assert trips == [("A1/1", "S", "near", "arrived"), ("A1/2", "near", "far", "loaded")]
    assert "P1,near,far,A1,A1/2,loaded" in fetch(incident, "csv", section="transfers").text
    texts = {format: valid_text(shared, format, fetch(incident, format).content) for format in FORMATS}
    assert all("from near to far (loaded)" in texts[each] for each in ("kml", "geojson", "csv", "xlsx", "cot"))
    assert "Transfers expected: 1" in texts["have"]
    assert ":Transfer" in texts["rdf"]
    resources = (each["resource"] for each in json.loads(texts["fhir"])["entry"])
    assert [
        (each["status"], [place["display"] for place in each["hospitalization"].values()])
        for each in resources
        if each["resourceType"] == "Encounter"
    ] == [("finished", ["near"]), ("in-progress", ["near", "far"])]
    again = incident.server.commander.post(
        f"{incident.path}/imports/patients?preview=true", content=fetch(incident, "xlsx").content
    )
    assert [each["id"] for each in again.json()["records"]] == ["P1"]


def test_a_list_of_patients_keeps_its_charts_from_one_incident_to_the_next(start):
    first, second = start(scenario()), start(scenario())
    first.do("tag", patient="P1", site="S", triage="red", name="Zoë Quist", **CHART)

    second.server.commander.post(f"{second.path}/imports/patients", content=fetch(first, "xlsx").content)

    assert rows(second)["P1"].items() >= (CHART | {"name": "Zoë Quist"}).items()


def test_a_viewer_gets_no_personal_data(server, incident):
    viewer, query = server.as_("viewer"), "SELECT ?address { [] :address ?address }"

    assert "Quist" not in fetch(incident, "csv", viewer).text
    assert fetch(incident, "csv", viewer, personal=True).status_code == 403
    assert viewer.post(f"{incident.path}/query", content=query).json()["rows"] == []
    assert server.commander.post(f"{incident.path}/query", json={"query": query}).json()["rows"] == [["4 Alder Row"]]


def test_a_hospital_gets_only_the_handovers_of_its_own_patients(server, start):
    incident = start(scenario(["red"]))
    near, far = (server.as_("hospital", name) for name in ("near", "far"))

    assert '"P1"' in fetch(incident, "fhir", near, patient="P1").text
    assert '"P1"' not in fetch(incident, "fhir", far).text
    assert fetch(incident, "fhir", far, patient="P1").status_code == 404
    assert fetch(incident, "csv", near).status_code == 403


def test_an_unknown_format_and_a_faulty_query_are_refused(server, start):
    incident = start(scenario())

    assert fetch(incident, "pdf").status_code == 422
    assert server.commander.post(f"{incident.path}/query", content="SELECT").status_code == 422
