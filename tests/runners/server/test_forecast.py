"""What is to come and what would help, on cases that are small enough to work out without the engine."""

from datetime import timedelta

import clock
import pytest
from inner_server import InnerServer
from server import scenario

from larrey.environment.simulation.conditions import Survival

RED, YELLOW = Survival().red.at, Survival().yellow.at
#: The ambulances stand at the scene. A trip is 2 minutes of loading, the ride, 3 of handing over, and the way back.
RIDE, ROUND_TRIP = 10, 25


def case(vehicles, red_teams=9, beds=50, patients=()):
    document = scenario(patients, vehicles, durations={"load": 2, "handover": 3})
    hospital = {"beds": beds, "teams": {"red": red_teams, "yellow": 9}, "offers": ["TraumaCentre"]}
    document["hospitals"] = [document["hospitals"][0] | hospital]
    for vehicle in document["vehicles"]:
        vehicle["at"] = "S"
    return document | {"minutes": {"S": {"near": RIDE}}, "name": "case"}


class Desk:
    """A commander's, on a server whose clock stays in the first minute."""

    def __init__(self, folder):
        self.server, self._reports = InnerServer(folder, clock.now(), commander="commander"), 0

    def open(self, document):
        self.path = "/" + self.server.ask("commander", "", {"scenario": document})["id"]

    def get(self, path=""):
        return self.server.ask("commander", self.path + path)

    def do(self, kind, **fields):
        self._reports += 1
        self.server.now += timedelta(milliseconds=1)
        batch = {"reports": [{"id": str(self._reports), "report": {"kind": kind, **fields}}]}
        assert self.server.ask("commander", f"{self.path}/reports", batch)["receipts"][0]["outcome"] == "stored"

    def options(self):
        return {each["kind"]: each for each in self.get("/advice")["options"]}


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    yield desk
    desk.server.close()


def test_a_first_count_alone_tells_when_the_scene_is_clear_and_the_hospital_overrun(desk):
    desk.open(case(vehicles=1, red_teams=1))
    assert (desk.get("/forecast")["clear"]["all"], desk.get("/advice")["options"]) == (None, [])
    desk.do("estimate", site="S", red=4)
    orders, log = desk.get("/orders"), desk.get("/log")
    forecast = desk.get("/forecast")
    [hospital] = forecast["hospitals"]
    # The first is found after 3.5 minutes, leaves at 5.5 and arrives at 15.5.
    assert forecast["untagged"] == {"red": 4, "yellow": 0, "green": 0}
    assert forecast["clear"] == {"red": 5.5 + 3 * ROUND_TRIP, "yellow": None, "green": None, "all": 80.5}
    assert [(each["within"], each["red"], each["untagged"]) for each in hospital["expected"]] == [
        (15, 0, 0),
        (30, 1, 1),
        (60, 2, 2),
    ]
    assert hospital["overrun"] == {"minute": 40.5, "colour": "red", "cause": "teams", "longest_wait": 150}
    steps = [tuple(each.values()) for each in hospital["load"]["red"]]
    assert steps == [(0, 0, 0), (15.5, 1, 0), (40.5, 1, 1), (65.5, 1, 2), (90.5, 1, 2)]
    assert forecast["survivors"] == pytest.approx(sum(RED(15.5 + 75 * n - RIDE / 2) for n in range(4)), abs=0.01)
    desk.options()
    assert (desk.get("/orders"), desk.get("/log")) == (orders, log)


def test_those_who_have_arrived_fill_the_teams_and_those_who_are_tagged_come_off_the_count(desk):
    desk.open(case(vehicles=1, red_teams=1, beds=3))
    desk.do("estimate", site="S", red=3, yellow=1, green=2)
    for tag in "AB":
        desk.do("tag", patient=tag, triage="red", site="S")
        desk.do("progress", patient=tag, stage="arrived", hospital="near", confirmed=True)
    forecast = desk.get("/forecast")
    [hospital] = forecast["hospitals"]
    assert (forecast["untagged"], forecast["serious"]) == ({"red": 1, "yellow": 1, "green": 2}, 2)
    assert hospital["load"]["red"][0] == {"minute": 0, "in_care": 1, "waiting": 1}
    assert (hospital["overrun"]["minute"], hospital["overrun"]["cause"]) == (0, "teams")
    assert (forecast["stranded"]["green"], forecast["clear"]["all"]) == (2, None)
    desk.do("teams", hospital="near", red=9)
    assert desk.get("/forecast")["hospitals"][0]["overrun"]["cause"] == "beds"
    desk.do("estimate", site="S", clear=True)
    assert desk.get("/forecast")["serious"] == 0


def test_more_ambulances_gain_what_the_shorter_wait_is_worth(desk):
    desk.open(case(vehicles=1, patients=["yellow"] * 6))
    options = desk.options()
    arrivals = [2 + RIDE + ROUND_TRIP * n for n in range(6)]
    gain = sum(YELLOW(15 + 2 + RIDE / 2) - YELLOW(each - RIDE / 2) for each in arrivals[1:])
    assert next(iter(options)) == "ambulances"
    assert [options["ambulances"][each] for each in ("low", "survivors", "high")] == pytest.approx(
        [gain] * 3, abs=0.015
    )
    assert (options["ambulances"]["sooner"], options["ambulances"]["red"]) == (5 * ROUND_TRIP - 15, 0)
    assert [options[each]["survivors"] for each in ("bus", "survival")] == [0, 0]


def test_more_teams_help_where_the_queue_is_and_more_ambulances_do_not(desk):
    desk.open(case(vehicles=3, red_teams=1, patients=["red"] * 3))
    options = desk.options()
    gain = 2 * RED(15 - RIDE / 2) - RED(12 + 75 - RIDE / 2) - RED(12 + 150 - RIDE / 2)
    assert (options["teams"]["hospital"], options["teams"]["survivors"]) == ("near", pytest.approx(gain, abs=0.015))
    assert options["ambulances"]["survivors"] == 0


def test_a_bus_clears_the_scene_sooner_and_saves_nobody(desk):
    desk.open(case(vehicles=1, patients=["green"] * 8))
    bus = desk.options()["bus"]
    # The ambulance takes two at once, and would leave with the last at minute 77. The bus leaves at 17.
    assert (bus["survivors"], bus["sooner"]) == (0, 60)


def test_the_gain_of_survival_first_comes_with_its_cost_to_the_reds_and_is_borne_out(desk):
    desk.open(case(vehicles=1, patients=["red"] * 3 + ["yellow"] * 2))
    option, before = desk.options()["survival"], desk.get("/plan")["survivors"]
    assert option["red"] < 0 < option["survivors"] == pytest.approx(option["red"] + option["yellow"], abs=0.011)
    assert option["red_delay"] >= ROUND_TRIP / 3
    desk.do("priority", priority="survival")
    assert desk.get("/plan")["survivors"] - before == pytest.approx(option["survivors"], abs=0.1)
    assert "survival" not in desk.options()


def test_the_forecast_keeps_every_order_and_promise_in_force(desk):
    document = scenario(["red", "yellow", "yellow", "green", "red", "yellow"], vehicles=3, beds=9)
    desk.open(document | {"name": "two hospitals"})
    desk.do("pin", patient="P2", hospital="far")
    desk.do("progress", patient="P3", stage="loaded", vehicle="A3", hospital="far")
    assignments = desk.get("/plan")["assignments"]
    for hospital in desk.get("/forecast")["hospitals"]:
        own = [each for each in assignments if each["hospital"] == hospital["hospital"]]
        colours = ("red", "yellow", "green")
        assert {each: hospital["expected"][-1][each] for each in colours} == {
            colour: sum(each["triage"] == colour for each in own) for colour in colours
        }
        due = {round(each["eta"], 1) for each in own if each["eta"] and each["triage"] != "green"}
        assert due <= {round(step["minute"], 1) for steps in hospital["load"].values() for step in steps}
    desk.do("hold", held=True, colours=["green"])
    forecast = desk.get("/forecast")
    assert (forecast["held"], forecast["clear"]["all"], forecast["clear"]["red"] > 0) == (1, None, True)


def test_a_hospital_sees_only_what_is_coming_to_it_and_no_forecast_comes_without_a_cause(start, server):
    incident = start(scenario(vehicles=4))
    incident.do("estimate", site="S", red=1, yellow=2, green=2)
    seen = incident.get("/forecast", server.as_("hospital", "near"))
    [own] = seen["hospitals"]
    assert (seen.keys(), own["hospital"], own["expected"][-1]["untagged"] > 0) == (
        {"minute", "hospitals"},
        "near",
        True,
    )
    assert incident.get("/forecast", server.as_("hospital"))["hospitals"] == []

    def refusals():
        answers = [server.commander.get(incident.path + each) for each in ("/forecast", "/advice")]
        return {(each.status_code, each.json()["detail"]) for each in answers}

    incident.do("estimate", site="S", green=5000)
    assert refusals() == {(409, "5,000 wait or are counted; a forecast is made for at most 2,000")}
    incident.do("closing")
    assert refusals() == {(409, "the incident is closed, or has no plan yet")}
