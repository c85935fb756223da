"""CAP messages that follow one another, in any order."""

from contextlib import closing
from datetime import datetime

import pytest
from alerts import alert, follow_up
from inner_server import InnerServer

MOVED = "<circle>50.01,10.0 0.2</circle>"


class Control:
    """A commander who uploads messages, and looks at the one incident that they should be about."""

    def __init__(self, server):
        self.server = server

    def send(self, content, **query):
        response = self.server.upload("chief", content, **query)
        self.answer = response.json()
        return self.answer.get("outcome", response.status_code)

    def do(self, kind, **fields):
        batch = {"reports": [{"id": kind, "report": {"kind": kind, **fields}}]}
        assert self.server.ask("chief", "/train-derailed/reports", batch)["receipts"][0]["outcome"] == "stored"

    def incidents(self):
        return [(each["name"], "closed" if each["closed"] else "open") for each in self.server.ask("chief", "")]

    def picture(self):
        return self.server.ask("chief", "/train-derailed")

    def sites(self):
        return {name: each["lat"] for name, each in self.picture()["sites"].items()}

    def alerts(self):
        return [each["id"] for each in self.picture()["alerts"]["all"]]


@pytest.fixture
def control(tmp_path):
    with closing(InnerServer(tmp_path, datetime.fromisoformat("2026-05-04T09:00+02:00"), chief="commander")) as server:
        yield Control(server)


def test_an_update_changes_the_incident_that_it_refers_to_once_and_also_after_a_restart(control):
    update = follow_up("Update", 2, 1, headline="Two trains", area=MOVED, expires="2026-05-04T08:45:00+02:00")
    assert [control.send(alert()), control.send(alert())] == ["opened", "repeat"]
    control.server.restart()

    assert control.send(update) == "updated"
    assert "expired at 2026-05-04T08:45" in " ".join(control.answer["notes"])
    assert [control.send(update), control.send(alert())] == ["repeat", "repeat"]
    assert (control.incidents(), control.sites()) == ([("Two trains", "open")], {"area-1": 50.01})
    assert control.alerts() == ["alert-expired"]


def test_a_message_that_comes_after_its_successor_changes_nothing(control):
    late = [follow_up("Update", 4, 3, area=MOVED), follow_up("Update", 3, 2), follow_up("Cancel", 2, 1), alert()]

    assert [control.send(each) for each in late] == ["opened", "outdated", "outdated", "outdated"]
    assert (control.incidents(), control.sites()) == ([("Train derailed", "open")], {"area-1": 50.01})


def test_an_update_neither_moves_nor_removes_a_site_that_has_patients(control):
    control.send(alert(area="<circle>50,10 0.2</circle><circle>50.2,10 0.2</circle><circle>50.3,10 0.2</circle>"))
    control.do("tag", patient="P1", site="area-1", triage="red")

    control.send(follow_up("Update", 2, 1, area=MOVED))

    assert control.sites() == {"area-1": 50, "area-2": 50.01}
    assert "It stays, since it is in use" in " ".join(control.answer["notes"])


def test_a_cancellation_closes_an_incident_in_which_nothing_has_happened(control):
    control.send(alert())

    outcomes = [control.send(each) for each in (follow_up("Cancel", 2, 1), alert(), follow_up("Update", 3, 2))]

    assert (outcomes, control.incidents()) == (["cancelled", "repeat", 409], [("Train derailed", "closed")])


@pytest.mark.parametrize(("kind", "fields"), [("tag", {"patient": "P1", "triage": "red"}), ("estimate", {"red": 3})])
def test_a_cancellation_leaves_an_incident_with_victims_open_and_says_so(control, kind, fields):
    control.send(alert())
    control.do(kind, site="area-1", **fields)

    assert control.send(follow_up("Cancel", 2, 1)) == "cancelled"
    assert control.incidents() == [("Train derailed", "open")]
    assert "alert-withdrawn" in control.alerts()


def test_an_alert_that_was_cancelled_before_it_came_opens_nothing(control):
    assert control.send(follow_up("Cancel", 2, 1)) == 422
    control.server.restart()

    assert (control.send(alert()), control.incidents()) == (422, [])


def test_only_its_own_messages_reach_an_incident(control):
    control.send(alert())
    strangers = [
        follow_up("Cancel", 2, 1, status="Test"),
        follow_up("Cancel", 2, 1).replace("control@", "other@"),
        follow_up("Ack", 2, 1),
        alert(sent="2026-05-04T08:55:00+02:00", headline="Bus fire"),
    ]

    assert [control.send(each) for each in strangers] == [422, 422, 422, "opened"]
    assert control.incidents() == [("Bus fire", "open"), ("Train derailed", "open")]


def test_an_update_finds_its_incident_by_the_senders_name_for_it_though_the_message_between_is_missing(control):
    named = (
        each.replace("<info>", "<incidents>rail-7</incidents><info>") for each in (alert(), follow_up("Update", 3, 2))
    )

    assert [control.send(each) for each in named] == ["opened", "updated"]
