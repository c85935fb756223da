import json
import random
from collections import Counter

import pytest
from cases import hospital, patient, vehicle
from depots import allocated, best_by_enumeration, depot, gain, is_valid, orders, pin, request, small_supplies, supply
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from maps import osm, place, way

from larrey.runners import api

KNOWN = [
    ("retra.json", "three-sites.yaml", "priority", "units", 1528, 0),
    ("retra.json", "three-sites.yaml", "priority", "routes", 197, 0),
    ("retra-pinned.json", "three-sites-pinned.yaml", "priority", "units", 1686, 0),
    ("retra-pinned.json", "three-sites-pinned.yaml", "priority", "routes", 447, 0),
    ("amherst.json", "three-blasts.yaml", "priority", "minutes", 595, 7.5),
    ("amherst.json", "three-blasts.yaml", "risk", "minutes", 555, 5),
]


@pytest.mark.parametrize(("case", "example", "shortage", "cost", "value", "risk"), KNOWN)
def test_the_known_cases_come_out(shared, case, example, shortage, cost, value, risk):
    allocation = allocated(shared / "cases" / case, shortage=shortage, cost=cost)
    assert (allocation.cost, allocation.risk, allocation.proven) == (value, risk, True)


@pytest.mark.parametrize(("case", "example", "shortage", "cost", "value", "risk"), KNOWN)
def test_the_examples_restate_the_papers(root, case, example, shortage, cost, value, risk):
    allocation = allocated(root / "examples" / example, shortage=shortage, cost=cost)
    assert (allocation.cost, allocation.risk) == (value, risk)


def test_the_thesis_hospital_example_has_its_cost(root):
    assert api.plan(api.load(root / "examples/six-hospitals.yaml"), protocol="exact", transport="memory").cost == 5015


def test_the_risk_papers_table_and_curves_come_out(root):
    allocation = allocated(root / "examples/three-blasts.yaml", cost="minutes")
    assert {(each.site, each.resource): each.unmet for each in allocation.requests if each.unmet} == {
        ("Hadley", "EMS"): 5,
        ("Hadley", "firefighter"): 5,
    }
    assert (allocation.risk_curve[0].risk, allocation.risk_curve[-1].risk) == (pytest.approx(61 / 3), 2.5)
    unlimited = [(each.minute, each.risk) for each in allocation.unlimited_risk_curve]
    assert unlimited == [(0, pytest.approx(61 / 3)), (2, 12), (3, 7), (7, 0)]
    assert [site.risk_curve[-1].risk for site in allocation.sites] == [0, 7.5, 0]


@settings(max_examples=250)
@given(small_supplies(), st.sampled_from(["priority", "risk"]), st.sampled_from(["units", "minutes", "routes"]))
def test_the_allocation_is_the_best_of_all_there_are(document, shortage, cost):
    best = best_by_enumeration(document, shortage, cost)
    if best is None:
        with pytest.raises(api.InputError, match=r"cannot (all )?hold"):
            allocated(document, shortage=shortage, cost=cost)
        return
    allocation = allocated(document, shortage=shortage, cost=cost)
    by_site = sorted(range(len(document["requests"])), key=lambda number: document["requests"][number]["site"])
    received = dict(zip(by_site, (each.allocated for each in allocation.requests), strict=True))
    assert (-gain(document["requests"], received, shortage), allocation.cost) == best
    assert is_valid(document, Counter(orders(allocation)), received)
    assert sum(received.values()) == sum(orders(allocation).values())
    assert allocation.proven


@settings(max_examples=60)
@given(small_supplies(), st.data())
def test_after_refusals_the_allocation_is_the_best_for_the_true_stock(document, data):
    document["pins"] = []
    truth = [{word: data.draw(st.integers(0, n)) for word, n in each["stock"].items()} for each in document["depots"]]
    advertised = document | {
        "depots": [each | {"available": real} for each, real in zip(document["depots"], truth, strict=True)]
    }
    honest = document | {
        "depots": [each | {"stock": real} for each, real in zip(document["depots"], truth, strict=True)]
    }
    allocation = allocated(advertised)
    assume(allocation.refusals)
    assert (
        sum(each.priority * each.allocated for each in allocation.requests)
        == -best_by_enumeration(honest, "priority", "units")[0]
    )
    assert allocation.cost == best_by_enumeration(honest, "priority", "units")[1]


@pytest.mark.parametrize("transport", ["memory", "xmpp"])
def test_a_refusal_causes_a_new_solve(transport, tmp_path):
    document = supply(depots=[depot("A", {"ALS": 3}, available={"ALSAmbulance": 1}), depot("B", {"ALS": 3})])
    allocation = allocated(document, transport=transport, trace=tmp_path / "trace")
    assert orders(allocation) == {("A", "S", "ALS"): 1, ("B", "S", "ALS"): 1, ("B", "T", "ALS"): 2}
    assert "A refused an order for 2 ALS: it can send 1." in allocation.warnings
    said = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    assert len(said) == allocation.messages.total
    with_a = [each["type"] for each in said if "depot/A" in (each["sender"], each["receiver"])]
    assert with_a == ["StockList", "OrderSheet", "SheetRefused", "OrderSheet", "SheetAccepted", "SetOff"]


@pytest.mark.parametrize("seed", range(8))
def test_faults_in_the_network_change_nothing(seed):
    document = supply(depots=[depot("A", {"ALS": 3}, available={"ALS": 0}), depot("B", {"ALS": 5})])
    faults = {"loss": 0.2, "repeat": 0.2, "delay": 0.3, "crash": 0.1}
    assert orders(allocated(document, faults=faults, seed=seed)) == {("B", "S", "ALS"): 2, ("B", "T", "ALS"): 2}


def test_a_pin_that_the_depot_cannot_fill_is_kept_as_far_as_it_can_be():
    depots = [depot("A", {"ALS": 3}, available={"ALS": 1}), depot("B", {"ALS": 3})]
    allocation = allocated(supply(depots=depots, pins=[pin("A", "T", "ALS", 2)]))
    assert orders(allocation) == {("A", "T", "ALS"): 1, ("B", "T", "ALS"): 1, ("B", "S", "ALS"): 2}
    assert "The pin of 2 ALS from A to T is 1 short after the depot's refusal." in allocation.warnings


@pytest.mark.parametrize(
    ("stocked", "asked", "fills"),
    [
        ("ALSAmbulance", "BLSAmbulance", True),
        ("BLSAmbulance", "ALSAmbulance", False),
        ("als", "ALS ambulance", True),
        ("BLS", "Ambulance", True),
        ("Helicopter", "AdvancedLifeSupport", True),
        ("Helicopter", "BLS", False),
        ("Blankets ", "blankets", True),
        ("blood O+", "blood O-", False),
    ],
)
def test_stock_fills_a_request_by_its_meaning(stocked, asked, fills):
    document = supply(depots=[depot("A", {stocked: 1}), depot("B", {})], requests=[request("S", asked, 1)])
    assert bool(allocated(document).dispatches) is fills


def test_a_substitute_goes_only_where_it_gains():
    document = supply(depots=[depot("A", {"ALS": 2, "BLS": 2}), depot("B", {})], requests=[request("S", "BLS", 3)])
    assert orders(allocated(document)) == {("A", "S", "BLS"): 2, ("A", "S", "ALS"): 1}


@pytest.mark.parametrize("cost", ["units", "minutes", "routes"])
def test_the_higher_tier_gets_the_units_that_come_first(cost):
    requests = [request("S", "ALS", 3, priority=2), request("S", "ALS", 3, priority=9)]
    first, second = allocated(supply(requests=requests), cost=cost).dispatches
    assert [(each.eta, each.fills[0].priority) for each in (first, second)] == [(5, 9), (20, 2)]


def test_a_part_load_takes_a_whole_carrier_and_resources_share_one():
    depots = [depot("A", {"tents": 9, "water": 9}, carriers=2, per_carrier=4), depot("B", {})]
    requests = [request("S", "tents", 1, 9), request("S", "water", 2, 9), request("T", "tents", 5, 1)]
    allocation = allocated(supply(depots=depots, requests=requests))
    assert orders(allocation) == {("A", "S", "tents"): 1, ("A", "S", "water"): 2, ("A", "T", "tents"): 4}
    assert [each.carriers for each in allocation.convoys] == [1, 1]


def test_the_output_says_what_the_pins_cost():
    allocation = allocated(supply(pins=[pin("A", "T", "ALS", 1)]))
    assert (allocation.pins.cost_without, allocation.pins.extra_cost, allocation.pins.extra_risk) == (100, 75, 0)
    assert [each.pinned for each in allocation.dispatches] == [False, True, False]


@pytest.mark.parametrize(
    ("changes", "rows", "cause"),
    [
        ({"pins": [pin("A", "S", "ALS", 2), pin("B", "S", "ALS", 0), pin("A", "T", "ALS", 2)]}, [1, 3], "A can send 3"),
        (
            {"pins": [pin("A", "T", "ALS", 1), pin("A", "S", "ALS", 1), pin("B", "S", "ALS", 2)]},
            [2, 3],
            "S asked for 2",
        ),
        ({"pins": [pin("A", "S", "ALS", 1), pin("A", "S", "als", 2)]}, [1, 2], "two quantities"),
        ({"pins": [pin("A", "S", "ALS", 1), pin("B", "T", "tents", 1)]}, [2], "B has no tents"),
        ({"pins": [pin("A", "T", "ALS", 1)], "requests": [request("S", "ALS", 1)]}, [1], "T has requested nothing"),
        (
            {
                "depots": [depot("A", {"ALS": 3}, carriers=1, per_carrier=4), depot("B", {"ALS": 3})],
                "pins": [pin("A", "S", "ALS", 1), pin("B", "S", "ALS", 1), pin("A", "T", "ALS", 1)],
            },
            [1, 3],
            "carriers of A",
        ),
        (
            {"minutes": {}, "closures": [{"lat": 50, "lon": 10, "radius_m": 50}], "pins": [pin("A", "S", "ALS", 1)]},
            [1],
            "no way from A to S",
        ),
    ],
)
def test_pins_in_conflict_are_named_and_no_others(changes, rows, cause):
    with pytest.raises(api.InputError, match=cause) as refused:
        allocated(supply(**changes))
    assert [row for row in (1, 2, 3) if f"(row {row})" in str(refused.value)] == rows


def test_a_closure_sends_the_order_to_another_depot_or_leaves_the_site_cut_off(write):
    roads = write("map.osm", osm(way(1, [0, 10, 20], name="West Road"), way(2, [20, 30, 40, 50], name="East Road")))
    document = {
        "roads": str(roads),
        "sites": [{"id": "S", **place(2, 0)}],
        "depots": [depot("A", {"ALS": 1}) | place(0, 0), depot("B", {"ALS": 1}) | place(5, 0)],
        "requests": [request("S", "ALS", 1)],
    }
    west, east = ({**place(at, 0), "radius_m": 50} for at in (0.5, 3.5))
    [open_road], [detour] = (allocated(document | {"closures": shut}).dispatches for shut in ([], [west]))
    assert (open_road.depot, open_road.eta, open_road.via) == ("A", 1.6, ["West Road"])
    assert (detour.depot, detour.eta, detour.via) == ("B", 2.4, ["East Road"])
    cut_off = allocated(document | {"closures": [west, east]})
    assert (cut_off.dispatches, cut_off.risk) == ([], 5)
    assert "Cut off, with no open road from any depot: S." in cut_off.warnings


def test_a_helicopter_flies_over_a_closure_but_needs_a_landing_place():
    depots, requests = [depot("A", {"Helicopter": 2})], [request("S", "HEMS", 1), request("T", "HEMS", 1)]
    document = supply(depots=depots, requests=requests, minutes={}, closures=[{"lat": 50, "lon": 10, "radius_m": 50}])
    document["sites"][1]["landing"] = False
    [flight] = allocated(document).dispatches
    assert (flight.site, flight.eta) == ("S", pytest.approx(4 + 11.12 / 220 * 60, abs=0.01))


def test_later_rounds_count_all_that_is_on_its_way(write):
    def next_round(earlier, wanted, minute):
        sent = write(f"{minute}.json", earlier.model_dump_json())
        world = api.load(supply(requests=[request("S", "ALS", wanted), request("T", "ALS", 2)]), sent=sent)
        return api.allocate(world, transport="memory", minute=minute)

    first = allocated(supply())
    assert next_round(first, 2, 3).dispatches == []
    second = next_round(first, 3, 10)
    assert [(each.depot, each.quantity, each.eta) for each in second.dispatches] == [("A", 1, 15)]
    third = next_round(second, 9, 12)
    assert [(each.depot, each.quantity, each.eta) for each in third.dispatches] == [("B", 1, 32)]
    assert [each.unmet for each in third.requests] == [5, 0]
    assert [each.minute for each in third.sites[0].risk_curve] == [0, 5, 15, 32]


def test_carriers_and_pins_of_an_earlier_round_are_used_up():
    depots = [depot("A", {"ALS": 9}, carriers=1, per_carrier=4), depot("B", {"ALS": 9})]
    earlier = [pin("A", "S", "ALS", 1), pin("B", "T", "ALS", 1)]
    allocation = allocated(supply(depots=depots, dispatched=earlier, pins=[pin("B", "T", "ALS", 2)]))
    assert orders(allocation) == {("B", "S", "ALS"): 1, ("B", "T", "ALS"): 1}


def test_more_under_way_than_was_in_stock_is_refused():
    with pytest.raises(api.InputError, match="A cannot have sent 4 ALS to S, since only 3 were left"):
        allocated(supply(dispatched=[pin("A", "S", "ALS", 4)]))


@pytest.mark.parametrize(
    ("stock", "units"), [({}, 2), ({"ALS": 2}, 2), ({"ALS": 3}, 3), ({"ALS": 1}, 1), ({"Ambulance": 3}, 3)]
)
def test_listed_vehicles_are_part_of_the_stock(stock, units):
    document = supply(
        depots=[depot("A", stock), depot("B", {})],
        vehicles=[vehicle("V1", at="A"), vehicle("V2", at="A"), vehicle("elsewhere", at="T")],
        requests=[request("S", "Ambulance", 9)],
    )
    [sent] = allocated(document).dispatches
    assert (sent.quantity, sent.vehicles) == (units, ("V1", "V2")[:units])


def with_patients(**sections):
    patients = [patient("P1"), patient("P2"), patient("P3", site="T")]
    document = supply(hospitals=[hospital("H", offers=["TraumaCentre"])], patients=patients) | sections
    document["minutes"] |= {"H": {"S": 10, "T": 10}, "S": {"T": 30}}
    return document


def test_a_vehicle_that_is_pinned_to_a_patient_is_not_sent_elsewhere():
    document = with_patients(vehicles=[vehicle("V1", at="A")], pins=[{"patient": "P3", "vehicle": "V1"}])
    document["requests"] = [request("S", "ALS", 3)]
    assert orders(allocated(document)) == {("A", "S", "ALS"): 2, ("B", "S", "ALS"): 1}


@pytest.mark.parametrize("protocol", ["market", "classic", "exact"])
def test_the_transport_plan_uses_the_ambulances_that_were_sent(protocol, tmp_path):
    world = api.load(with_patients(vehicles=[vehicle("V1", at="A")]))
    plan = api.plan(world, protocol=protocol, transport="memory")
    assert plan.dispatches == api.allocate(world, transport="memory").dispatches
    assert {each.vehicle for each in plan.assignments[:2]} == {"V1", "A-ALS-1"}
    assert plan.assignments[2].vehicle in {"B-ALS-1", "B-ALS-2"}
    assert [each.eta for each in plan.assignments] == [15, 15, 15]
    assert plan.messages.by_stage["dispatch"] == 8
    api.write_report(world, plan, tmp_path / "plan.html")
    assert "A-ALS-1" in (tmp_path / "plan.html").read_text()


def test_an_ambulance_sent_to_one_site_reaches_another_only_by_way_of_it():
    document = with_patients(patients=[patient("P3", site="T")], requests=[], dispatched=[pin("A", "S", "ALS", 1)])
    [trip] = api.plan(api.load(document), transport="memory").assignments
    assert (trip.vehicle, trip.eta) == ("A-ALS-1", 5 + 30 + 10)


def test_a_plan_points_to_ambulances_that_nobody_has_requested():
    plan = api.plan(api.load(with_patients(requests=[request("S", "ALS", 1)])), transport="memory")
    assert "Patients wait, and A has 2 ALS that no site has requested." in plan.warnings


@pytest.mark.parametrize("cost", ["units", "routes"])
def test_with_no_time_the_allocation_is_valid_and_says_that_it_is_unproven(cost):
    chance = random.Random(1)
    depots = [depot(f"D{n}", {"a": 9, "b": 9}, carriers=2, per_carrier=5, lon=10 + chance.random()) for n in range(40)]
    sites = [{"id": f"S{n}", "lat": 50, "lon": 10 + chance.random()} for n in range(20)]
    requests = [
        request(each["id"], word, chance.randint(3, 19), chance.randint(1, 9)) for each in sites for word in "ab"
    ]
    document = {"depots": depots, "sites": sites, "requests": requests, "pins": [pin("D0", "S0", "a", 3)]}
    allocation = allocated(document, cost=cost, seconds=0)
    carriers = Counter()
    for each in allocation.convoys:
        carriers[each.depot] += each.carriers
    assert (max(carriers.values()), orders(allocation)["D0", "S0", "a"], allocation.proven) == (2, 3, False)
    assert sum(orders(allocation).values()) > 300
    assert allocation.warnings[0].startswith("Time ran out")
