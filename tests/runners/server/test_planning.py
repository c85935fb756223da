import random
from collections import defaultdict
from dataclasses import astuple

from server import scenario

from larrey.runners import api


def test_a_red_victim_takes_the_vehicle_of_a_green_one_whose_crew_is_told(start):
    incident = start(scenario(["green"], vehicles=1))
    assert incident.orders() == {"P1": ("A1", "near")}
    incident.put("T", site="S", triage="red")
    assert incident.orders() == {"P1": (None, "near"), "T": ("A1", "near")}
    assert incident.patient("P1")["calls"]["vehicle/A1"]["news"] == "cancelled"


def test_a_loaded_patient_keeps_the_vehicle_until_arrival_frees_it(start):
    incident = start(scenario(["green"], vehicles=1))
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded")
    incident.put("T", site="S", triage="red")
    assert incident.orders() == {"P1": ("A1", "near"), "T": (None, "near")}
    assert incident.alerts()["red-waiting"]["patients"] == ["T"]
    incident.do("progress", patient="P1", stage="arrived")
    assert incident.orders() == {"T": ("A1", "near")}
    incident.do("progress", patient="P1", stage="handed_over")
    assert list(incident.patient("P1")["stages"]) == ["found", "assigned", "loaded", "arrived", "handed_over"]
    assert incident.get()["hospitals"]["near"]["left"] == {"any": 3}


def test_one_who_leaves_or_dies_gives_back_vehicle_and_bed(start):
    incident = start(scenario(["red", "yellow", "green"], vehicles=1, beds=1))
    assert incident.orders()["P3"] == (None, None)
    incident.send(
        {"kind": "tag", "patient": "P1", "triage": "black"}, {"kind": "progress", "patient": "P2", "stage": "left"}
    )
    assert incident.orders() == {"P1": (None, None), "P3": ("A1", "near")}


def test_a_diversion_redirects_a_loaded_patient_and_each_party_acknowledges(start, server):
    incident = start(scenario(["red"], vehicles=1))
    incident.orders()
    incident.do("progress", patient="P1", stage="loaded")
    incident.do("diversion", server.as_("hospital", "near"), hospital="near", diverting=True)
    patient = incident.patient("P1")
    news = {party: (call["news"], call["acknowledged"]) for party, call in patient["calls"].items()}
    assert news == {
        "vehicle/A1": ("redirected", False),
        "hospital/near": ("cancelled", False),
        "hospital/far": ("new", False),
    }
    fields = {"patient": "P1", "order": patient["order"]}
    incident.do("acknowledgement", server.as_("responder", "A1"), party="vehicle", id="A1", **fields)
    incident.do("acknowledgement", server.as_("hospital", "far"), party="hospital", id="far", **fields)
    calls = incident.patient("P1")["calls"]
    assert [party for party, call in calls.items() if not call["acknowledged"]] == ["hospital/near"]


def test_fewer_beds_and_a_broken_vehicle_repair_the_plan(start):
    incident = start(scenario(["red", "green"]))
    vehicle = incident.orders()["P1"][0]
    incident.do("beds", hospital="near", free=1)
    incident.do("service", vehicle=vehicle, in_service=False)
    assert incident.orders() == {"P1": (({"A1", "A2"} - {vehicle}).pop(), "near"), "P2": (None, "far")}


def test_held_transport_orders_nothing_until_released(start):
    incident = start(scenario(["green"]))
    incident.orders()
    incident.do("hold", held=True)
    incident.put("T", site="S", triage="red")
    assert [vehicle for vehicle, _ in incident.orders().values()] == [None, None]
    incident.do("hold", held=False)
    assert {vehicle for vehicle, _ in incident.orders().values()} == {"A1", "A2"}


def test_with_vetting_an_order_goes_out_only_when_approved_and_takes_along_who_gives_way(start):
    incident = start(scenario(["green"], vehicles=1))
    incident.orders()
    incident.do("vetting", required=True)
    incident.put("T", site="S", triage="red")
    assert incident.orders() == {"P1": ("A1", "near"), "T": (None, None)}
    incident.do("approval", proposal=incident.patient("T")["proposal"]["order"])
    assert incident.orders() == {"P1": (None, "near"), "T": ("A1", "near")}


def test_a_pin_outranks_the_agents_and_can_be_undone(start):
    incident = start(scenario(["red"], vehicles=1))
    pin = incident.do("pin", patient="P1", hospital="far")
    assert incident.orders() == {"P1": ("A1", "far")}
    incident.do("retraction", report=pin)
    assert incident.orders() == {"P1": ("A1", "near")}


def test_incidents_share_vehicles_and_beds_and_closing_one_frees_them(start):
    first = start(scenario(["red"], vehicles=1, beds=1))
    assert first.orders() == {"P1": ("A1", "near")}
    second = start(scenario(["red"], vehicles=1, beds=1))
    assert second.orders() == {"P1": (None, "far")}
    first.do("closing")
    assert second.orders() == {"P1": ("A1", "near")}


def test_what_was_reported_in_an_earlier_incident_does_not_bind_a_later_one(start):
    earlier = start(scenario(vehicles=1))
    earlier.do("diversion", hospital="near", diverting=True)
    earlier.do("service", vehicle="A1", in_service=False)
    earlier.do("closing")
    assert start(scenario(["red"], vehicles=1)).orders() == {"P1": ("A1", "near")}


def test_a_drill_takes_nothing_from_a_real_incident(start):
    drill = start(scenario(["red"], vehicles=1, beds=1), drill=True)
    assert drill.orders() == start(scenario(["red"], vehicles=1, beds=1)).orders() == {"P1": ("A1", "near")}


def vehicle_orders(incident, **asking):
    orders = incident.get("/orders", **asking)
    return [(each["vehicle"], each["site"], tuple(each["patients"]), each["hospital"]) for each in orders]


def test_the_server_and_the_python_interface_give_the_same_orders_for_the_same_reports(start):
    given = scenario(["green"] * 4, vehicles=3, beds=20)
    given["vehicles"].append({"id": "bus", "type": "PatientBus", "at": "D"})
    incident = start(given)
    live = api.live(api.load(given | {"start": incident.get()["incident"]["start"]}))
    seen = set()
    for report in (
        {"kind": "estimate", "site": "S", "red": 3, "yellow": 2, "green": 6},
        {"kind": "tag", "patient": "R", "triage": "red", "site": "S"},
        {"kind": "tag", "patient": "T", "triage": "red", "site": "S", "trapped": True},
        {"kind": "tag", "patient": "Y", "triage": "yellow", "lat": 50.05, "lon": 10.05},
        {"kind": "teams", "hospital": "far", "red": 4},
        {"kind": "progress", "patient": "R", "stage": "loaded"},
        {"kind": "tag", "patient": "T", "trapped": False},
        {"kind": "diversion", "hospital": "near", "diverting": True},
        {"kind": "progress", "patient": "R", "stage": "arrived"},
        {"kind": "estimate", "site": "S", "clear": True},
    ):
        live.orders(0)
        incident.do(**report)
        live.report(0, report)
        orders = vehicle_orders(incident)
        assert orders == [astuple(each) for each in live.orders(0)]
        seen.add(tuple(orders))
    assert len(seen) > 5


def test_the_plan_has_later_trips_and_names_a_vehicle_only_for_the_next(start, server):
    incident = start(scenario(["red", "yellow", "green"], vehicles=1))
    plan = incident.get("/plan")
    red, yellow, green = plan["assignments"]
    assert [each["patients"] for each in plan["trips"]] == [["P1"], ["P2", "P3"]]
    assert [(each["vehicle"], each["hospital"]) for each in (red, yellow, green)] == [
        ("A1", "near"),
        *[(None, "near")] * 2,
    ]
    assert (red["eta"], yellow["eta"]) == (red["care"], None)
    assert yellow["care"] == round(plan["trips"][1]["end"], 2)
    assert round(plan["survivors"], 2) == round(red["chance"] + yellow["chance"], 2)
    assert [each["patients"] for each in incident.get("/schedule")] == [["P1"], ["P2", "P3"]]
    assert incident.get("/orders") == [
        {"vehicle": "A1", "site": "S", "patients": ["P1"], "hospital": "near", "point": [50, 10]}
    ]
    elsewhere = server.as_("hospital", "far")
    assert incident.get("/orders", elsewhere) == incident.get("/plan", elsewhere)["trips"] == []


def test_an_approval_takes_along_the_other_patient_of_a_redirected_trip(start):
    fleet = [{"id": "A1", "type": "ALSAmbulance", "at": "D", "stretchers": 2}]
    incident = start(scenario(["yellow", "yellow"]) | {"vehicles": fleet})
    assert incident.orders() == {"P1": ("A1", "near"), "P2": ("A1", "near")}
    incident.do("vetting", required=True)
    incident.do("teams", hospital="near", yellow=0)
    assert vehicle_orders(incident) == [("A1", "S", ("P1", "P2"), "near")]
    incident.do("approval", proposal=incident.patient("P1")["proposal"]["order"])
    assert vehicle_orders(incident) == [("A1", "S", ("P1", "P2"), "far")]


def test_a_vehicle_that_stands_by_for_one_incident_gets_no_order_from_another(start):
    first = start(scenario(vehicles=1))
    first.do("estimate", site="S", red=3)
    assert vehicle_orders(first) == [("A1", "S", (), None)]
    second = start(scenario(["green"], vehicles=1))
    assert vehicle_orders(second) == []
    first.do("estimate", site="S", clear=True)
    assert vehicle_orders(second) == [("A1", "S", ("P1",), "near")]


def test_the_commander_is_alerted_to_a_hospital_over_capacity_and_to_a_lapsed_pin(start):
    incident = start(scenario(["red", "red"], beds={"red": 0, "yellow": 1, "green": 0}))
    assert "overbooked" not in incident.alerts()
    incident.do("diversion", hospital="far", diverting=True)
    incident.do("pin", patient="P1", vehicle="A1")
    assert incident.alerts()["overbooked"]["text"].endswith("free beds: near by 1.")
    assert "lapsed" not in incident.alerts()
    incident.do("service", vehicle="A1", in_service=False)
    assert incident.alerts()["lapsed"]["patients"] == ["P1"]


def test_a_pinned_patient_who_is_trapped_is_ordered_at_once_and_said_to_be_trapped(start):
    incident = start(scenario())
    incident.put("T", site="S", triage="red", trapped=True)
    incident.do("pin", patient="T", vehicle="A1")
    assert vehicle_orders(incident)[0] == ("A1", "S", ("T",), "near")
    assert incident.patient("T")["reason"].startswith("Still trapped")
    assert [incident.alerts()[each]["patients"] for each in ("red-trapped", "pinned-trapped")] == [["T"], ["T"]]
    incident.do("tag", patient="T", trapped=False)
    assert "trapped" not in incident.patient("T")["reason"]
    assert incident.alerts().keys().isdisjoint({"red-trapped", "pinned-trapped"})


def test_a_reason_no_longer_says_that_a_hospital_diverts_once_it_has_reopened(start):
    incident = start(scenario())
    incident.do("diversion", hospital="far", diverting=True)
    incident.put("R", site="S", triage="red")
    assert incident.patient("R")["reason"].endswith("No second choice: diversion at far.")
    incident.do("diversion", hospital="far", diverting=False)
    assert "Second: far" in incident.patient("R")["reason"]


def test_an_alert_lists_the_most_urgent_first(start):
    incident = start(scenario())
    incident.do("vetting", required=True)
    for tag, colour in (("A", "green"), ("B", "yellow"), ("C", "red")):
        incident.put(tag, site="S", triage=colour)
    assert incident.alerts()["to-approve"]["patients"] == ["C", "B", "A"]


def test_only_a_commander_chooses_the_priority_and_a_hospital_only_its_own_teams(start, server):
    incident, crew, near = start(scenario()), server.as_("responder"), server.as_("hospital", "near")
    priority, teams = {"kind": "priority", "priority": "survival"}, {"kind": "teams", "red": 4}
    sent = [
        (priority, crew),
        (priority, near),
        (teams | {"hospital": "far"}, near),
        (teams | {"hospital": "near"}, near),
    ]
    assert [incident.send(report, client=client)[0]["status"] for report, client in sent] == [403, 403, 403, None]
    assert incident.get()["hospitals"]["near"]["teams_planned"] == {"red": 4, "yellow": 8}
    incident.do(**priority)
    assert incident.get("/plan")["priority"] == "survival"


def supplied(incident):
    return {each["depot"]: each["quantity"] for each in incident.get()["supply"]["shipments"]}


def test_a_request_is_filled_from_the_nearest_stock_and_a_pin_overrides_that(start):
    depots = [{"id": name, "lat": 50, "lon": lon, "stock": {"tent": 3}} for name, lon in (("D", 10.03), ("E", 10.3))]
    incident = start(scenario(depots=depots))
    incident.do("request", record={"site": "S", "resource": "tent", "quantity": 4, "priority": 5})
    assert supplied(incident) == {"D": 3, "E": 1}
    assert incident.get()["depots"]["E"]["stock"] == {"tent": 2}
    pin = incident.do("supply_pin", depot="E", site="S", resource="tent", quantity=3)
    assert supplied(incident) == {"D": 1, "E": 3}
    incident.do("retraction", report=pin)
    assert supplied(incident) == {"D": 3, "E": 1}


def test_ambulances_that_a_depot_sends_take_patients(start):
    depots = [{"id": "D", "lat": 50, "lon": 10.03, "stock": {"ALSAmbulance": 2}}]
    incident = start(scenario(["red"], vehicles=0, depots=depots))
    assert incident.orders() == {"P1": (None, "near")}
    incident.do("request", record={"site": "S", "resource": "ALSAmbulance", "quantity": 1, "priority": 9})
    assert incident.orders() == {"P1": ("D-ALSAmbulance-1", "near")}


def test_a_new_victim_costs_a_few_messages_and_not_a_new_negotiation(start):
    incident = start(scenario(["red", "yellow", "green"] * 30, vehicles=10, beds=60))
    before = incident.get("/plan")["messages"]["total"]
    incident.put("T", site="S", triage="yellow")
    assert 0 < incident.get("/plan")["messages"]["total"] - before < before / 5


def _any_report(chance, orders):
    tag, hospital = chance.choice([*orders, f"T{chance.randrange(20)}"]), chance.choice(["near", "far"])
    colour, vehicle = chance.choice(["red", "yellow", "green", "black"]), f"A{chance.randint(1, 3)}"
    is_ordered = all(orders.get(tag, [None]))
    return chance.choice(
        [
            *[{"kind": "tag", "patient": tag, "triage": colour, "lat": 50, "lon": 10 + chance.random() / 50}] * 4,
            {
                "kind": "progress",
                "patient": tag,
                "stage": chance.choice(["loaded", "arrived"] if is_ordered else ["left"]),
            },
            {"kind": "beds", "hospital": hospital, "free": chance.randint(0, 5)},
            {"kind": "diversion", "hospital": hospital, "diverting": chance.random() < 0.3},
            {"kind": "service", "vehicle": vehicle, "in_service": chance.random() < 0.7},
            {"kind": "pin", "patient": tag, chance.choice(["vehicle", "hospital"]): chance.choice([vehicle, hospital])},
            {"kind": "hold", "held": chance.random() < 0.2},
            {"kind": "vetting", "required": chance.random() < 0.2},
        ]
    )


def _riders(picture):
    riders = defaultdict(list)
    for each in picture["patients"].values():
        if each["stage"] in ("assigned", "loaded"):
            riders[each["vehicle"]].append(each)
    return riders


def test_whatever_is_reported_two_incidents_never_book_anything_twice(start, server):
    chance, incidents = random.Random(0), [start(scenario(vehicles=3, beds=4)) for _ in range(2)]
    faults = server.log.count("failed with")
    for _ in range(150):
        incident = chance.choice(incidents)
        incident.send(_any_report(chance, incident.orders()))
        pictures = [each.get() for each in incidents]
        first, second = map(_riders, pictures)
        assert first.keys().isdisjoint(second)
        for riders in (*first.values(), *second.values()):
            assert len({each.get("hospital") for each in riders}) == 1
            if any(each["stage"] != "loaded" for each in riders):
                colours = sorted(each["triage"] for each in riders)
                assert len(colours) == 1 or colours in (["green", "green"], ["green", "yellow"])
        for picture in pictures:
            over = {name for name, each in picture["hospitals"].items() if each["left"]["any"] < 0}
            assert bool(over) == ("overbooked" in {each["id"] for each in picture["alerts"]["all"]})
            if not (picture["incident"]["held"] or picture["incident"]["vetted"]):
                waiting = (each for each in picture["patients"].values() if each["stage"] in ("found", "assigned"))
                greens = (each for each in waiting if each["triage"] == "green" and "pin" not in each)
                assert over.isdisjoint(each.get("hospital") for each in greens)
    assert server.log.count("failed with") == faults
