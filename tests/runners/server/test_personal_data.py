"""Names stay out of tags, and an erasure is whole and final."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from server import Incident, Server, scenario

from larrey.environment.live.names import is_full_name
from larrey.environment.storage.database import FILE_NAME, Database

NAME = "Petra Muster"
FORMAT_1 = Path(__file__).parents[2] / "environment/storage/formats/v1.sqlite"


def erase(incident):
    incident.do("closing")
    assert incident.server.commander.post(f"{incident.path}/erasure").status_code == 204


def upload(incident, table):
    response = incident.server.commander.post(f"{incident.path}/imports/patients?name=list.csv", content=table)
    assert response.status_code == 200, response.text


WAYS_IN = {
    "column": lambda incident: upload(incident, f"Patient,Triage\n{NAME},red\n"),
    "surname": lambda incident: upload(incident, "Patient,First name,Triage\nMuster,Petra,red\n"),
    "report": lambda incident: incident.do("tag", patient=NAME, triage="red", site="S"),
    "put": lambda incident: incident.put(NAME, triage="red", site="S").raise_for_status(),
}


def check_that_the_name_is_only_a_name(incident):
    [(tag, patient)] = incident.get()["patients"].items()
    assert (tag[:2], patient["name"], patient["triage"]) == ("T-", NAME, "red")
    viewer = incident.server.as_("viewer")
    assert "Muster" not in str([incident.get(path, viewer) for path in ("", "/plan", "/orders")])
    erase(incident)
    assert "Muster" not in str([incident.get(), incident.log()])
    assert "salt" not in incident.log("opening")[0]["report"]


@pytest.mark.parametrize("way", WAYS_IN)
def test_a_name_that_is_given_as_a_tag_gets_one_tag_and_reaches_no_viewer(start, way):
    incident = start(scenario())
    for _ in range(2):
        WAYS_IN[way](incident)
    check_that_the_name_is_only_a_name(incident)


def test_a_name_that_is_an_id_in_a_scenario_keeps_its_pin_and_its_suitability(start):
    given = scenario(pins=[{"patient": NAME, "vehicle": "A2"}], suitability={NAME: {"near": 0}})
    incident = start(given | {"patients": [{"id": NAME, "site": "S", "triage": "red"}]})
    assert list(incident.orders().values()) == [("A2", "far")]
    incident.do("progress", patient=NAME, stage="loaded")
    assert incident.patient(NAME)["stage"] == "loaded"
    check_that_the_name_is_only_a_name(incident)


def test_namesakes_in_a_list_without_ids_get_a_tag_each(start):
    rows = [{"id": each, "name": NAME, "site": "S", "triage": "red"} for each in (NAME, f"{NAME} (2)")]
    assert [tag[:2] for tag in start(scenario() | {"patients": rows}).orders()] == ["T-", "T-"]


def test_names_are_told_from_tags():
    names = [NAME, "MUSTER, Petra", "P. Muster", "Jean-Luc O'Neill", "Иван Петров"]
    tags = ["0417", "X-KRCFJF", "X KRCFJF", "Red 12", "Red A", "T-abcdefab", "<b>bold one</b>"]
    assert list(filter(is_full_name, [*names, *tags])) == names


def test_an_erased_incident_takes_neither_an_undoing_nor_a_finding_but_still_an_arrival(start):
    incident = start(scenario(["red"]))
    finding = {"kind": "tag", "patient": "P1", "note": "allergic", "_id": "finding"}
    incident.send(finding, {"kind": "progress", "patient": "P1", "stage": "loaded", "vehicle": "A1"})
    incident.orders()
    erase(incident)
    late = finding | {"_id": "late", "_at": incident.get()["incident"]["start"]}
    undoings = ({"kind": "retraction", "report": each} for each in ("finding", incident.log("closing")[0]["id"]))
    assert [each["status"] for each in incident.send(late, *undoings)] == [409] * 3
    assert incident.send(finding)[0]["outcome"] == "repeat"
    assert not any(each["retractable"] for each in incident.get("/decisions"))
    incident.do("progress", patient="P1", stage="arrived")


def test_an_incident_that_format_1_reopened_after_its_erasure_keeps_new_findings_until_the_next(tmp_path, larrey):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(shutil.copyfile(FORMAT_1, tmp_path / "data" / FILE_NAME))) as database, database:
        [(closed,)] = database.execute("""SELECT id FROM events WHERE report LIKE '%"closing"%'""")
        undoing = json.dumps({"kind": "retraction", "report": closed})
        database.execute(
            "INSERT INTO events SELECT 9999, incident, 'x', at, at, author, ? FROM events WHERE id = ?",
            (undoing, closed),
        )
    server = Server(tmp_path)
    server.token = larrey("token", "--role", "commander", "--data", tmp_path / "data")[1].strip()
    with server:
        incident = Incident(server, "erased")
        incident.do("tag", patient="P1", note="allergic")
        assert (incident.patient("P1").get("note"), incident.get()["incident"]["erased"]) == ("allergic", False)
        erase(incident)
        assert (incident.patient("P1").get("note"), incident.get()["incident"]["erased"]) == (None, True)


def sampled(connection):
    return str(connection.execute("SELECT most_common_vals::text, histogram_bounds::text FROM pg_stats").fetchall())


def test_postgresql_keeps_no_erased_name_among_its_statistics(tmp_path, postgresql):
    url = postgresql.new_database()
    with Server(tmp_path, "--database", url) as server, psycopg.connect(url, autocommit=True) as connection:
        incident = server.open(scenario())
        incident.send(*({"kind": "tag", "patient": f"T{n}", "name": f"Secret {n}"} for n in range(5)))
        connection.execute("ANALYZE")
        erase(incident)
        assert ("Secret" in sampled(connection), incident.id in sampled(connection)) == (False, True)


def test_the_names_that_postgresql_sampled_under_format_1_go_with_the_upgrade(tmp_path, postgresql):
    url = postgresql.new_database()
    with Database.at(tmp_path, url), psycopg.connect(url, autocommit=True) as connection:
        connection.execute(
            "DROP TABLE searches, search_terms, checkpoints, stretches, lease;"
            "UPDATE alembic_version SET version_num = '1'; ALTER TABLE personal ALTER fields SET STATISTICS -1;"
            "INSERT INTO personal VALUES (1, 'old', 'Secret'), (2, 'old', 'Secret'); ANALYZE; DELETE FROM personal"
        )
        assert "Secret" in sampled(connection)
        with Database.at(tmp_path, url) as upgraded:
            assert "Secret" not in sampled(connection)
            upgraded.scrub()
        connection.execute("CHECKPOINT")
        [(number,)] = connection.execute("SELECT oid FROM pg_database WHERE datname = current_database()")
        files = (postgresql.folder / "base" / str(number)).iterdir()
        assert [file.name for file in files if b"Secret" in file.read_bytes()] == []
