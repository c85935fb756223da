"""What each format says, read with a library that is not Larrey's."""

import csv
import io
import json
from datetime import datetime, timedelta

import openpyxl
import pytest
from cases import by_patient, hospital, patient, scenario
from fhirclient.models.bundle import Bundle
from lxml import etree
from maps import at, osm, place, way

from larrey.runners import api

START = datetime.fromisoformat("2026-05-04T08:30:00+02:00")
FORMULAS = ["=1+1", '=HYPERLINK("x")', "+1", "-1+2", "@SUM(A1)", "'=1", "{=1+1}", "<r>x</r>"]


def arrival(assignment):
    return START + timedelta(seconds=round(60 * assignment.eta))


def test_kml_shows_a_patient_from_being_found_and_a_route_until_its_arrival(world, plan):
    root, trip = etree.fromstring(api.export(world, "kml", plan)), by_patient(plan)["001"]
    folders = {each.findtext("{*}name"): each.findall("{*}Placemark") for each in root.iterfind(".//{*}Folder")}

    assert list(folders) == ["Patients", "Hospitals", "Depots", "Vehicles", "Sites", "Responders", "Routes"]
    assert folders["Patients"][1].findtext(".//{*}begin") == "2026-05-04T08:34:30+02:00"
    assert len(folders["Routes"]) == sum(each.vehicle is not None for each in plan.assignments)
    route = folders["Routes"][0]
    assert route.findtext(".//{*}end") == arrival(trip).isoformat()
    assert route.findtext(".//{*}coordinates").split()[-2:] == ["10.0,50.0", "10.0,50.02"]
    assert {each.text[1:] for each in root.iterfind(".//{*}styleUrl")} <= set(root.xpath("//@id"))


def test_a_route_follows_the_roads(write):
    roads = write("town.osm", osm(way(1, [0, 10, 11])))
    document = scenario(sites=[{"id": "S", **place(0, 0)}], hospitals=[hospital("H", **place(1, 1))])
    world = api.load(document, roads=roads)

    *_, route = json.loads(api.export(world, "geojson", api.plan(world, transport="memory")))["features"]

    assert list(at(1, 0)[::-1]) in route["geometry"]["coordinates"]


def test_a_cell_that_looks_like_a_formula_stays_text():
    world = api.load(scenario(patients=[patient(f"P{n}", name=name) for n, name in enumerate(FORMULAS)]))

    cells = openpyxl.load_workbook(io.BytesIO(api.export(world, "xlsx")))["Patients"]["B"][1:]
    rows = csv.DictReader(io.StringIO(api.export(world, "csv").decode("utf-8-sig")))

    assert [(each.value.rstrip(), each.data_type) for each in cells] == [(name, "s") for name in FORMULAS]
    assert [row["name"] for row in rows] == [*(f"'{name}" for name in FORMULAS[:-2]), *FORMULAS[-2:]]


def test_cot_keeps_each_markers_uid_and_tells_a_helicopter_from_an_ambulance(world, plan):
    first, second = (etree.fromstring(api.export(world, "cot", each)) for each in (None, plan))
    types = {each.find("detail/contact").get("callsign"): each.get("type") for each in second}

    assert first.xpath("//@uid") == second.xpath("//@uid")
    assert len(set(first.xpath("//@uid"))) == len(first) == 14
    assert (types["X1"][:5], types["Medic 1"][:5]) == ("a-f-A", "a-f-G")


def test_have_states_beds_and_services_in_the_standards_own_elements(world, plan):
    north = etree.fromstring(api.export(world, "have", plan))[0]

    assert [each.text for each in north.iterfind(".//{*}TriageCountQuantity")] == ["2", "2", "0"]
    assert [north.findtext(f".//{{*}}{tag}") for tag in ("AvailableCount", "Burn", "TraumaCenterServicesLevel")] == [
        "4",
        "true",
        "Level1",
    ]


def test_have_needs_a_hospital():
    with pytest.raises(api.InputError, match="needs at least one"):
        api.export(api.load(), "have")


def test_a_handover_holds_one_patient_with_coded_vitals_injuries_and_destination(world, plan):
    bundle, trip = Bundle(json.loads(api.export(world, "fhir", plan, patient="001"))), by_patient(plan)["001"]

    def resources(kind):
        return [each.resource for each in bundle.entry if each.resource.resource_type == kind]

    [person], [encounter], [receiver] = map(resources, ("Patient", "Encounter", "Organization"))
    coded = {
        each.code.coding[0].code: each.valueQuantity.value for each in resources("Observation") if each.code.coding
    }
    assert (person.identifier[0].value, person.name[0].text) == ("001", "Zoë Quist")
    assert coded == {"30525-0": 34.5, "9279-1": 32, "8867-4": 118, "9269-2": 9}
    assert [each.code.text for each in resources("Condition")] == ["head", "soft tissue", "frostbite"]
    assert (encounter.priority.text, receiver.identifier[0].value) == ("red", trip.hospital)
    assert encounter.location[-1].period.start.datetime == arrival(trip)


@pytest.mark.parametrize(("more", "lower"), [({}, "unknown"), ({"diastolic_bp": 60}, 60)])
def test_blood_pressure_is_the_panel_with_both_of_its_components(more, lower):
    world = api.load(scenario(patients=[patient("P", vitals={"systolic_bp": 90, "heart_rate": 120} | more)]))

    bundle = Bundle(json.loads(api.export(world, "fhir", drill=True)))

    signs = {each.resource.code.coding[0].code: each.resource for each in bundle.entry if each.resource.meta.profile}
    assert {code: each.meta.profile[-1].rpartition("/")[2] for code, each in signs.items()} == {
        "8867-4": "heartrate",
        "85354-9": "bp",
    }
    assert all(each.category[0].coding[0].code == "vital-signs" and each.effectiveDateTime for each in signs.values())
    panel = signs["85354-9"]
    systolic, diastolic = panel.component
    assert (panel.valueQuantity, panel.meta.security[0].code) == (None, "HTEST")
    assert [each.code.coding[0].code for each in panel.component] == ["8480-6", "8462-4"]
    assert (systolic.valueQuantity.value, systolic.valueQuantity.code) == (90, "mm[Hg]")
    assert (diastolic.valueQuantity.value if more else diastolic.dataAbsentReason.coding[0].code) == lower


def rows(world, plan, section, **options):
    content = api.export(world, "csv", plan, section=section, **options)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_every_trip_of_an_evacuation_is_exported_with_those_who_share_it():
    world = api.load(scenario(patients=[patient("P1"), patient("P2", "green"), patient("Okafor", "green")]))
    plan = api.evacuate(world, transport="memory")

    trips, bare = (rows(world, plan, "trips", personal=each) for each in (True, False))

    assert [(each["id"], each["patients"], float(each["end"])) for each in trips] == [
        (f"V/{number}", patients, round(trip.end, 2))
        for number, (patients, trip) in enumerate(zip(["P1", "P2; Okafor"], plan.trips, strict=True), start=1)
    ]
    assert bare[1]["patients"] == "P2; patient-3"
    assert all(b"V/2: P2, Okafor from S to H" in api.export(world, each, plan) for each in ("kml", "cot", "geojson"))
    assert api.query(world, 'SELECT ?tag { [] a :Trip; :id "V/1"; :carries/:id ?tag }', plan).rows == [["P1"]]


def test_teams_are_exported_with_the_colours_for_which_they_are_assumed(world, plan):
    teams = [
        (each["teams_red"], each["teams_yellow"], each["teams_assumed"]) for each in rows(world, plan, "hospitals")
    ]

    assert teams == [("4", "7", ""), ("0", "3", "yellow")]
