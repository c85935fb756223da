import random
from collections import Counter

from server import scenario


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
    incident.do("tag", patient="P1", triage="black")
    incident.do("progress", patient="P2", stage="left")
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
    assert 0 < incident.get("/plan")["messages"]["total"] - before < before / 10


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


def test_whatever_is_reported_two_incidents_never_book_anything_twice(start, server):
    chance, incidents = random.Random(0), [start(scenario(vehicles=3, beds=4)) for _ in range(2)]
    faults = server.log.count("failed with")
    for _ in range(150):
        incident = chance.choice(incidents)
        incident.send(_any_report(chance, incident.orders()))
        orders = [order for each in incidents for order in each.orders().values()]
        assert max(Counter(vehicle for vehicle, _ in orders if vehicle).values(), default=0) <= 1
        for picture in (each.get() for each in incidents):
            if not (picture["incident"]["held"] or picture["incident"]["vetted"]):
                hospitals = picture["hospitals"].values()
                assert all(each["left"]["any"] >= 0 for each in hospitals if each["coming"])
    assert server.log.count("failed with") == faults
