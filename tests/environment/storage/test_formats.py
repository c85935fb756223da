"""What a release has stored opens, whole, in every later one. The files in `formats/` are never changed."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import clock
import pytest
from server import Incident, Server, scenario

from larrey.environment.live.reports import KINDS
from larrey.environment.storage.database import FILE_NAME, Database
from larrey.environment.storage.log import Log
from larrey.runners import api
from larrey.runners.exports.catalogue import FORMATS

STORED = sorted(Path(__file__).with_name("formats").glob("v*.sqlite"), key=lambda path: int(path.stem[1:]))
every_format = pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)


def as_far_as(known, actual):
    """`actual` without the fields that later releases have added."""
    if isinstance(known, dict) and isinstance(actual, dict):
        return {key: as_far_as(value, actual[key]) for key, value in known.items() if key in actual}
    if isinstance(known, list) and isinstance(actual, list) and len(known) == len(actual):
        return [as_far_as(*pair) for pair in zip(known, actual, strict=True)]
    return actual


def at_any_hour(shown):
    """An order that is being carried out is written again, with the times of the present hour."""
    for patient in shown["patients"].values():
        if patient["stage"] in ("assigned", "loaded"):
            del patient["order"], patient["eta"], patient["reason"]
    return shown


def reports_in(path):
    query = "SELECT report, coalesce(fields, '{}') FROM events LEFT JOIN personal USING (seq) ORDER BY seq"
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as connection:
        return [json.loads(report) | json.loads(personal) for report, personal in connection.execute(query)]


def test_the_stored_formats_hold_every_kind_of_report():
    assert {report["kind"] for path in STORED for report in reports_in(path)} == KINDS.keys()


@every_format
def test_every_field_of_every_report_is_read(stored, tmp_path):
    shutil.copyfile(stored, tmp_path / FILE_NAME)
    with Database.at(tmp_path) as database:
        read = [event.report.model_dump(mode="json") for event in Log(database).read()]
    assert as_far_as(reports_in(stored), read) == reports_in(stored)


@pytest.fixture
def back_then(stored):
    """The clock as it stood when they were stored, since a picture also shows what is under way at that moment."""
    running = json.loads(stored.with_suffix(".json").read_text())["running"]
    with clock.set_to(datetime.fromisoformat(running["incident"]["start"]) + timedelta(minutes=1)):
        yield


@every_format
@pytest.mark.usefixtures("back_then")
def test_the_incidents_look_as_they_did_and_go_on(stored, tmp_path, database_flags, larrey):
    assert larrey("restore", stored, "--data", tmp_path / "data", *database_flags)[0] == 0
    server = Server(tmp_path, *database_flags)
    server.token = larrey("token", "--role", "commander", "--data", tmp_path / "data", *database_flags)[1].strip()
    with server:
        for name, shown in json.loads(stored.with_suffix(".json").read_text()).items():
            picture = Incident(server, name).get()
            assert picture["patients"].keys() == shown["patients"].keys()
            expected = shown if shown["incident"]["closed"] else at_any_hour(shown)
            assert as_far_as(expected, picture) == expected
        running = Incident(server, "running")
        assert running.get("/map")["corners"]
        [order], ordered = running.get("/orders"), shown["patients"]["T"]
        assert (order["vehicle"], order["patients"], order["hospital"]) == ("A1", ["T"], ordered["hospital"])
        running.put("new", site="S", triage="green")
        assert running.patient("new")["proposal"]["hospital"] == "near"


@pytest.mark.parametrize("format", FORMATS)
def test_an_absurd_vital_sign_that_was_stored_before_they_were_refused_opens_and_exports(format):
    stored = KINDS["tag"].model_validate({"patient": "P", "vitals": {"spo2": 10**400, "pain": [10**400]}})
    world = api.load(scenario(["red"]))
    patients = tuple(each.model_copy(update={"vitals": stored.vitals}) for each in world.scenario.patients)

    assert api.export(replace(world, scenario=world.scenario.model_copy(update={"patients": patients})), format)
