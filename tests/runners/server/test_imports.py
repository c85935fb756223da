"""Uploads to a running server: scenarios, alerts and tables."""

import json

import pytest
from alerts import alert
from have import beds, report, services, status, status_report, wards
from server import Incident, Server, scenario
from table_files import geopackage, shapefile_parts, zipped


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    words = tmp_path_factory.mktemp("words") / "words.yaml"
    words.write_text("type: {Z7: unfit}")
    with Server(tmp_path_factory.mktemp("imports"), "--hospital-words", words) as running:
        yield running


@pytest.fixture
def incident(server):
    with server.incidents() as open_:
        yield open_(scenario())


def upload(incident, section, text, client=None, **query):
    client = client or incident.server.commander
    return client.post(f"{incident.path}/imports/{section}", content=text, params={"name": "list.csv", **query})


def opened(server, text, **query):
    response = server.commander.post("/api/incidents/from-file", content=text, params=query)
    assert response.status_code == 201, response.text
    Incident(server, response.json()["id"]).do("closing")
    return response.json()


def test_a_scenario_file_opens_an_incident(server):
    answer = opened(server, json.dumps(scenario(["red"], name="Bus crash")), drill=True, zone="Europe/Zurich")

    assert (answer["name"], answer["drill"], answer["zone"]) == ("Bus crash", True, "Europe/Zurich")
    assert list(Incident(server, answer["id"]).get()["patients"]) == ["P1"]


def test_a_file_that_a_scenario_names_is_not_read(server, tmp_path):
    (roads := tmp_path / "roads.osm").write_text("reading this would fail")

    answer = opened(server, json.dumps(scenario(roads=str(roads))), name="crash.json")

    assert "crash.json names a road map" in answer["notes"][0]


@pytest.mark.parametrize(("status", "is_drill"), [("Actual", False), ("Exercise", True)])
def test_an_alert_opens_an_incident_at_its_area(server, status, is_drill):
    answer = opened(server, alert(status=status))

    assert (answer["name"], answer["drill"]) == ("Train derailed", is_drill)
    [site] = Incident(server, answer["id"]).log("site")
    assert (site["report"]["record"]["lat"], site["report"]["record"]["lon"]) == (50.0, 10.0)


def test_a_faulty_scenario_is_refused_under_the_name_of_its_file(server):
    response = server.commander.post(
        "/api/incidents/from-file?name=a.yaml", content="sites: [{id: S, lat: 95, lon: 1}]"
    )

    assert response.status_code == 422
    assert response.json()["detail"].startswith("a.yaml, sites row 1 (S): lat:")


def test_imported_patients_are_planned_for_and_the_untriaged_stay(incident):
    answer = upload(
        incident, "patients", "Nr;Sichtung;Wetter\n007;SK I;nass\n008;;\nSumme;2;\n".encode("cp1252")
    ).json()

    assert answer["columns"] == [["Nr", "id"], ["Sichtung", "triage"], ["Wetter", None]]
    assert answer["reports"] == [each["id"] for each in incident.log("tag")]
    assert [why for _, why in answer["left_out"]] == ["row of totals"]
    assert "Untriaged" in answer["notes"][0]
    assert incident.orders()["007"][1] == "near"
    assert incident.patient("008")["triage"] == "untriaged"


def test_a_preview_stores_nothing(incident):
    answer = upload(incident, "patients", "id,triage\nP1,red\n", preview=True).json()

    assert (answer["records"], answer["reports"]) == ([{"id": "P1", "triage": "red", "site": "S"}], [])
    assert incident.log("tag") == []


@pytest.mark.parametrize("preview", [True, False])
def test_every_unknown_place_is_named_with_its_row_and_no_row_is_stored(incident, preview):
    response = upload(incident, "patients", "id,triage,site\nP1,red,S\nP2,red,X\nP3,red,Y\n", preview=preview)

    assert response.status_code == 422
    assert [(each["where"], each["field"]) for each in response.json()["problems"]] == [
        ("list.csv, row 3 (P2)", "site"),
        ("list.csv, row 4 (P3)", "site"),
    ]
    assert incident.log("tag") == []


def test_a_place_that_the_incident_lacks_is_only_a_label_beside_a_position(incident):
    answer = upload(incident, "vehicles", "id,type,station,lat,lon\nR1,ALS,North,50.1,10\n").json()

    assert answer["records"] == [{"id": "R1", "type": "ALSAmbulance", "lat": 50.1, "lon": 10}]


def test_patients_without_ids_neither_replace_each_other_nor_have_their_names_for_tags(incident):
    for _ in range(2):
        upload(incident, "patients", "name,triage\nUnknown man,red\nUnknown man,green\n,yellow\n")

    tags = list(incident.get()["patients"])
    assert len(tags) == 6
    assert not any("man" in tag for tag in tags)


def test_rows_that_replace_known_records_are_pointed_out(incident):
    answer = upload(incident, "vehicles", "id,type,at\nA1,BLS,D\nA9,BLS,D\n", preview=True).json()

    assert answer["notes"] == ["These are known already, and their rows replace what is known: A1."]


def test_columns_grid_and_settings_can_be_given(incident):
    table = "who,triage,x,y\nP1,delayed,571666,5539110\n"

    answer = upload(incident, "patients", table, column="id=who", crs="EPSG:25832", set="delayed_means=green").json()

    assert answer["records"] == [
        {"id": "P1", "triage": "green", "lat": pytest.approx(50, abs=1e-4), "lon": pytest.approx(10, abs=1e-4)}
    ]


def test_a_table_without_positions_reports_only_the_free_beds_that_it_states(incident):
    upload(incident, "hospitals", "hospital,free beds\nNEAR,0\n")
    incident.put("P1", site="S", triage="red")

    assert [(each["report"]["hospital"], each["report"]["free"]) for each in incident.log("beds")] == [("near", 0)]
    assert len(incident.log("hospital")) == 2
    assert incident.orders()["P1"][1] == "far"


def test_the_teams_that_were_stated_last_hold_whether_by_report_or_by_table(incident):
    def teams():
        return incident.get()["hospitals"]["near"]["teams"]

    incident.do("teams", hospital="near", red=2, yellow=5)
    upload(incident, "hospitals", "hospital,red teams\nnear,4\n")
    assert teams() == {"red": 4, "yellow": 5}
    assert (len(incident.log("hospital")), incident.log("beds")) == (2, [])
    upload(incident, "hospitals", "id,lat,lon,free beds,red teams\nnear,50.02,10,5,7\n")
    assert teams() == {"red": 7, "yellow": 5}
    incident.do("teams", hospital="near", red=3, yellow=11)
    exported = incident.server.commander.get(f"{incident.path}/export/have").text
    assert "red teams: 3" in exported


def test_have_that_the_server_wrote_updates_the_beds(incident):
    have = incident.server.commander.get(f"{incident.path}/export/have").text.replace("Count>5<", "Count>9<")

    upload(incident, "hospitals", have)

    assert [each["report"]["free"] for each in incident.log("beds")] == [9, 9]


def test_a_hospital_that_reports_itself_full_gets_nobody_until_it_is_open_again(incident):
    def reported(clinical):
        near = report("near", wards(beds("AdultICU", 3)), status("ClinicalStatus", clinical))
        upload(incident, "hospitals", status_report(near, report("far", services({"Burn": "true"}))))
        return incident.orders()["P1"][1], incident.get()["hospitals"]["near"]["diverting"]

    incident.put("P1", site="S", triage="red")
    incident.do("diversion", hospital="far", diverting=True)
    assert reported("Full") == ("far", True)
    incident.do("diversion", hospital="near", diverting=True)
    assert incident.get()["hospitals"]["near"]["takes_nobody"]
    assert reported("Normal") == ("near", False)

    upload(incident, "hospitals", status_report(report("far", services({"Burn": "false"}))))
    assert "BurnUnit" not in incident.get()["hospitals"]["far"]["offers"]


def test_a_loaded_vehicle_is_turned_away_from_a_hospital_that_closes_though_it_was_pinned_there(incident):
    incident.put("P1", site="S", triage="red")
    incident.do("pin", patient="P1", hospital="near")
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded")

    upload(incident, "hospitals", status_report(report("near", status("FacilityStatus", "Evacuating"))))

    assert incident.orders()["P1"][1] == "far"


def test_a_register_is_narrowed_to_the_hospitals_near_the_incident(incident):
    answer = upload(incident, "hospitals", "name,lat,lon,licensed beds\nClose,50.1,10.1,200\nRemote,53,10,200\n").json()

    assert [each["id"] for each in answer["records"]] == ["Close"]
    assert "40 km" in answer["left_out"][0][1]
    assert incident.log("hospital")[-1]["report"]["beds_assumed"]


def test_depots_and_requests_are_stored_and_like_requests_add_up(incident):
    upload(incident, "depots", "id,lat,lon,stock\nStore,50.1,10,blankets:40\n")
    upload(incident, "requests", "site,resource,quantity,priority\nS,blankets,5,3\nS,blankets,7,3\n")

    assert incident.log("depot")[-1]["report"]["record"]["stock"] == {"blankets": 40}
    assert incident.log("request")[-1]["report"]["record"]["quantity"] == 12


def test_a_closed_incident_takes_no_table(server):
    closed = Incident(server, opened(server, json.dumps(scenario()))["id"])

    assert upload(closed, "patients", "id,triage\nP1,red\n").status_code == 409


@pytest.mark.parametrize("role", ["responder", "viewer"])
def test_only_a_commander_uploads(incident, role):
    client = incident.server.as_(role)

    assert upload(incident, "patients", "id,triage\nP1,red\n", client).status_code == 403
    assert client.post("/api/incidents/from-file", content=alert()).status_code == 403


def test_a_zipped_shapefile_and_a_geopackage_are_read_and_a_lone_shp_is_told_to_bring_its_parts(incident):
    rows = [["id", "lat", "lon", "ALS"], ["Süd", 50.01, 10.02, 2]]
    parts = shapefile_parts(rows)

    for name, content in (("list.zip", zipped(**parts)), ("list.gpkg", geopackage(list=rows))):
        [depot] = upload(incident, "depots", content, name=name).json()["records"]
        assert depot == {"id": "Süd", "lat": 50.01, "lon": 10.02, "stock": {"ALSAmbulance": 2}}
    assert "into one zip archive" in upload(incident, "depots", parts["list_shp"], name="list.shp").json()["detail"]


def test_a_date_of_birth_reaches_the_log_only_as_an_age_and_a_phrase_beside_its_injury(incident):
    upload(incident, "patients", "id,triage,lat,lon,DOB,injuries\nN1,red,50,10,2019-03-27,open skull fracture")

    report = incident.log("tag")[-1]["report"]
    assert (report["age"], report["injuries"]) == (7, ["head", "open skull fracture"])
    assert "2019-" not in json.dumps(incident.log("tag"))


@pytest.mark.parametrize("number", ["1" + "0" * 400, "1e999", "NaN"], ids=range(3))
def test_an_absurd_vital_sign_is_refused_on_either_route(incident, number):
    client, fields = incident.server.commander, f'"lat": 50, "lon": 10, "vitals": {{"spo2": {number}}}'
    batch = f'{{"reports": [{{"id": "a", "report": {{"kind": "tag", "patient": "N1", {fields}}}}}]}}'

    answers = [
        client.put(f"{incident.path}/patients/N1", content=f"{{{fields}}}"),
        client.post(f"{incident.path}/reports", content=batch, headers={"content-type": "application/json"}),
    ]

    assert [(each.status_code, "vitals.spo2" in each.json()["detail"]) for each in answers] == [(422, True)] * 2


def test_the_values_of_a_hospital_list_are_shown_and_can_be_overruled(incident):
    text, choices = "id,lat,lon,type\nA,50,10,K1\nB,50,10,K2\nC,50,10,K3\n", {"take": "type:K2=fit", "preview": True}
    answer = upload(incident, "hospitals", text, words="type: {K1: unfit, K2: unfit}", **choices).json()

    assert [each["taken"] for each in answer["values"]] == ["unfit", "fit", "not known"]
    assert [each["id"] for each in answer["records"]] == ["B", "C"]
    assert answer["words"] == "type:\n  Z7: unfit\n  K1: unfit\n  K2: fit\n"


def test_an_upload_cannot_name_a_file_of_hospital_words_on_the_server(incident, server, write):
    path = write("words.yaml", "type: {K1: fit}")
    stated = json.dumps(scenario() | {"settings": {"hospital_words": str(path)}})

    assert upload(incident, "hospitals", "id,lat,lon\nA,50,10\n", set=f"hospital_words={path}").status_code == 422
    assert upload(incident, "hospitals", "id,lat,lon\nA,50,10\n", words=str(path)).status_code == 422
    assert "did not come with it" in " ".join(opened(server, stated, name="case.json")["notes"])


def test_a_hospital_that_is_overruled_as_unfit_after_it_was_loaded_gets_nobody(incident):
    text = "id,lat,lon,beds,type\nK,50.001,10,5,General\n"
    upload(incident, "hospitals", text)
    incident.put("P1", site="S", triage="red")
    assert incident.orders()["P1"][1] == "K"

    answer = upload(incident, "hospitals", f"{text}near,50.5,10,5,General\n", take="type:General=unfit").json()

    assert any(note.endswith("show as diverting: K.") for note in answer["notes"])
    assert incident.orders()["P1"][1] == "near"


def test_the_servers_own_report_does_not_confirm_a_hospital(incident):
    upload(incident, "hospitals", "id,lat,lon,beds,type\nK,50.001,10,5,K9\n")

    upload(incident, "hospitals", incident.server.commander.get(f"{incident.path}/export/have").text)

    assert incident.get()["hospitals"]["K"]["type"] == "UnconfirmedHospital"


def test_the_servers_hospital_words_hold_for_an_upload_unless_it_overrules_them(incident):
    text = "id,lat,lon,beds,type\nK,50.001,10,5,Z7\n"

    assert upload(incident, "hospitals", text, preview=True).json()["records"] == []
    assert len(upload(incident, "hospitals", text, preview=True, take="type:Z7=fit").json()["records"]) == 1


def test_beds_that_come_before_any_hospital_are_refused_with_what_to_do(server):
    answer = upload(server.open(scenario(hospitals=[])), "hospitals", "hospital,free beds\nElm,4\n")

    assert (answer.status_code, "load those first" in answer.text) == (422, True)


def test_a_register_that_is_loaded_again_keeps_reported_beds_and_names_a_lost_confirmation(incident):
    register = "id,name,type,lat,lon,licensed beds\nK,Elm,K9,50.001,10,150\n"
    upload(incident, "hospitals", register)
    upload(incident, "hospitals", "id,free beds,emergency\nK,0,yes\n")
    assert incident.get()["hospitals"]["K"].get("type") != "UnconfirmedHospital"

    notes = upload(incident, "hospitals", register).json()["notes"]

    assert incident.get()["hospitals"]["K"]["free"] == {"any": 0}
    assert any(note.endswith("a last resort by this list: K.") for note in notes)
