"""A commander looks for a person, and the log says so."""

import shutil
from pathlib import Path

import psycopg
import pytest
from server import Incident, Server, scenario

from larrey.environment.storage.database import Database
from larrey.environment.storage.searches import Searches

FORMAT_1 = Path(__file__).parents[2] / "environment/storage/formats/v1.sqlite"
PEOPLE = {
    "0417": {"name": "Zoë Müller-Łęcka", "age": 34, "sex": "female", "address": "Lindenweg 12", "group": "Kowal"},
    "B": {"name": "Søren O'Neill", "age": 71, "sex": "male", "injuries": ["burn"]},
    "C": {"name": "Иван Петров", "sex": "male"},
    "D": {"age": 30, "sex": "female", "note": "red raincoat, tattoo on left wrist"},
    "E": {"age_at_most": 8, "group": "Kowal"},
}
SEARCHES = [
    ({"name": "zoe muller lecka"}, ["0417"]),
    ({"name": "MUELLER, Zoe"}, ["0417"]),
    ({"name": "Z. Mülelr"}, ["0417"]),
    ({"name": "oneill soren"}, ["B"]),
    ({"name": "Ivan Petrow"}, ["C"]),
    ({"name": "Petr"}, ["C"]),
    ({"name": "Karl Müller"}, []),
    ({"name": "Z"}, []),
    ({"name": "Kowal"}, ["E"]),
    ({"name": "Müller", "sex": "male"}, []),
    ({"name": "Zoe Müller", "age": 70}, ["0417"]),
    ({"name": "Anna Schmidt", "age": 28, "sex": "female"}, ["D"]),
    ({"age": 35, "sex": "female"}, ["0417", "D"]),
    ({"age": 65}, ["B"]),
    ({"age": 6}, ["E"]),
    ({"description": "a tatoo on her wrist"}, ["D"]),
    ({"description": "burns"}, ["B"]),
    ({"description": "lindenweg"}, ["0417"]),
    ({"description": "kowal"}, ["0417", "E"]),
    ({"description": "417"}, ["0417"]),
    ({"description": "%' OR 1=1 --\x00"}, []),
]


def search(server, **sought):
    response = server.commander.post("/api/search", json=sought)
    assert response.status_code == 200, response.text
    return response.json()


def found(incident, **sought):
    return [each for each in search(incident.server, **sought)["people"] if each["incident"] == incident.id]


def erase(incident):
    incident.do("closing")
    incident.server.commander.post(f"{incident.path}/erasure").raise_for_status()


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """A search covers all incidents, also those that other tests have closed."""
    with Server(tmp_path_factory.mktemp("search")) as server:
        yield server


@pytest.fixture
def incident(alone):
    incident = alone.open(scenario())
    for tag, fields in PEOPLE.items():
        incident.do("tag", patient=tag, site="S", triage="yellow", **fields)
    yield incident
    erase(incident)


def test_a_search_forgives_spelling_and_estimates_and_finds_the_unnamed(incident):
    assert [(sought, [each["patient"] for each in found(incident, **sought)]) for sought, _ in SEARCHES] == SEARCHES
    exact, misspelt = (found(incident, name=each)[0] for each in ("petrov ivan", "Ivan Petrow"))
    assert (exact["is_exact"], exact["match"], misspelt["is_exact"]) == (True, 1, False)


def test_a_search_follows_the_person_under_either_tag(incident):
    def whereabouts():
        [person] = found(incident, name="Petrov")
        return person["where"], person["vehicle"], person["hospital"]

    incident.do("pin", patient="C", hospital="far")
    incident.orders()
    assert whereabouts() == ("At S, to go to far", None, "far")
    incident.do("progress", patient="C", stage="loaded", vehicle="A1")
    assert whereabouts() == ("In A1, on the way to far", "A1", "far")
    incident.do("progress", patient="C", stage="arrived", hospital="near", confirmed=True)
    assert whereabouts() == ("At near", None, "near")
    incident.do("merger", tag="0417", into="D")
    assert [each["patient"] for each in found(incident, description="0417")] == ["D"]


@pytest.mark.parametrize("sought", [{}, {"name": " ?! "}, {"sex": "unknown"}, {"age": -1}, {"surname": "Lee"}])
def test_a_search_for_nothing_is_refused_and_not_logged(alone, sought):
    logged = alone.commander.get("/api/searches").json()
    assert alone.commander.post("/api/search", json=sought).status_code == 422
    assert alone.commander.get("/api/searches").json() == logged


def test_the_log_outlasts_a_crash_and_a_backup_and_what_was_asked_goes_with_an_erasure(
    tmp_path, database_flags, larrey
):
    """It begins from a database of format 1."""
    data = ["--data", tmp_path / "data", *database_flags]
    assert larrey("restore", shutil.copy(FORMAT_1, tmp_path), *data)[0] == 0
    server = Server(tmp_path, *database_flags)
    server.token = larrey("token", "--role", "commander", "--holder", "Night desk", *data)[1].strip()
    with server:
        earlier, later = server.open(scenario(), name="earlier"), server.open(scenario(), name="later", drill=True)
        earlier.do("tag", patient="A", name="Quirin Xaver")
        for incident in (earlier, later):
            incident.do("tag", patient="B", name=f"Ottilie {incident.id}")
        assert [each["incident"] for each in search(server, name="Ottilie")["people"]] == ["earlier", "later"]
        earlier.do("closing")
        assert search(server, name="Quirin")["people"][0]["where"] == "Last reported at the scene"
        assert search(server, name="Kwyreen", age=50) == {"total": 0, "people": []}
        search(server, name="Ottilie later")
        server.kill()
        server.start()

        def logged(**query):
            entries = server.commander.get("/api/searches", params=query).json()
            return [(each["by"], each["asked"], each["fields"], each["found"]) for each in entries]

        assert logged(before=4) == [
            ("Night desk", {"name": "Kwyreen", "age": 50}, ["name", "age"], 0),
            ("Night desk", {"name": "Quirin"}, ["name"], 1),
            ("Night desk", {"name": "Ottilie"}, ["name"], 2),
        ]
        server.commander.post(f"{Incident(server, 'earlier').path}/erasure").raise_for_status()
        assert [each[1::2] for each in logged()] == [({"name": "Ottilie later"}, 1), (None, 0), (None, 1), (None, 2)]
        assert larrey("backup", tmp_path / "backup.sqlite", *data)[0] == 0
        written = b"".join(each.read_bytes() for each in tmp_path.rglob("*") if each.is_file())
        assert (b"Quirin" in written, b"Kwyreen" in written, "Ottilie" in server.log) == (False, False, False)
        assert search(server, name="Quirin")["total"] == 0
    with Database.file(tmp_path / "backup.sqlite") as backup:
        assert [each.found for each in Searches(backup).latest(9)] == [1, 0, 1, 2]
    if database_flags:
        with psycopg.connect(database_flags[1], autocommit=True) as connection:
            connection.execute("ANALYZE")
            sampled = connection.execute("SELECT attname FROM pg_stats WHERE tablename = 'search_terms'").fetchall()
        assert sorted(sampled) == [("incident",), ("search",)]
