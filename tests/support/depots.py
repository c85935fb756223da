"""Small dispatch scenarios, and their best allocation by trying every one, without Larrey's code."""

from collections import Counter
from fractions import Fraction
from math import ceil

from hypothesis import strategies as st

from larrey.runners import api


def depot(id, stock, **fields):
    return {"id": id, "lat": 50.1, "lon": 10, "stock": stock} | fields


def request(site, resource, quantity, priority=5):
    return {"site": site, "resource": resource, "quantity": quantity, "priority": priority}


def pin(depot, site, resource, quantity):
    return {"depot": depot, "site": site, "resource": resource, "quantity": quantity}


def supply(**sections):
    """Two depots and two sites, each depot 5 minutes from one site and 20 from the other, unless replaced."""
    return {
        "sites": [{"id": "S", "lat": 50, "lon": 10}, {"id": "T", "lat": 50, "lon": 10.2}],
        "depots": [depot("A", {"ALS": 3}), depot("B", {"ALS": 3})],
        "requests": [request("S", "ALS", 2), request("T", "ALS", 2)],
        "minutes": {"A": {"S": 5, "T": 20}, "B": {"S": 20, "T": 5}},
    } | sections


def allocated(document, **options):
    return api.allocate(api.load(document), **{"transport": "memory"} | options)


def orders(allocation):
    return {(each.depot, each.site, each.resource): each.quantity for each in allocation.dispatches}


@st.composite
def small_supplies(draw):
    resources = st.sampled_from(["ALS", "BLS", "BLS", "tents"])
    stocks = st.dictionaries(resources, st.integers(0, 3), min_size=1, max_size=2)
    carriers = st.just({}) | st.fixed_dictionaries({"carriers": st.integers(0, 2), "per_carrier": st.integers(1, 3)})
    requests = st.builds(request, st.sampled_from("ST"), resources, st.integers(0, 4), st.integers(1, 4))
    depots = [depot(id, draw(stocks), **draw(carriers)) for id in "AB"]
    pinnable = [(each["id"], site, word) for each in depots for site in "ST" for word in each["stock"] if word != "BLS"]
    pinned = draw(st.lists(st.sampled_from(pinnable), max_size=2, unique=True)) if pinnable else []
    return supply(
        depots=depots,
        requests=draw(st.lists(requests, min_size=1, max_size=3)),
        minutes={id: {site: draw(st.integers(0, 9)) for site in "ST"} for id in "AB"},
        pins=[pin(*each, draw(st.integers(0, 2))) for each in pinned],
    )


def best_by_enumeration(document, shortage, cost):
    """The gain under the shortage rule and the cost, or None if the pins cannot hold."""
    requests = document["requests"]
    arcs = [
        (each, word, number)
        for each in document["depots"]
        for word in each["stock"]
        for number, asked in enumerate(requests)
        if word == asked["resource"] or (word, asked["resource"]) == ("ALS", "BLS")
    ]
    outcomes = []
    for amounts in fillings(arcs, requests, Counter()):
        sent = Counter(), Counter(), Counter()
        for (each, word, number), amount in zip(arcs, amounts, strict=True):
            for counter, key in zip(
                sent, ((each["id"], requests[number]["site"], word), number, (each["id"], number)), strict=True
            ):
                counter[key] += amount
        if is_valid(document, *sent[:2]):
            charges = (
                document["minutes"][id][requests[n]["site"]]
                * (1 if cost == "minutes" else requests[n]["priority"])
                * (bool(units) if cost == "routes" else units)
                for (id, n), units in sent[2].items()
            )
            outcomes.append((-gain(requests, sent[1], shortage), sum(charges)))
    return min(outcomes, default=None)


def fillings(arcs, requests, used):
    """Every way of putting units on the arcs that stock and requests leave room for."""
    if not arcs:
        yield ()
        return
    (each, word, number), *rest = arcs
    room = min(each["stock"][word] - used[each["id"], word], requests[number]["quantity"] - used[number])
    for units in range(room + 1):
        for others in fillings(rest, requests, used + Counter({(each["id"], word): units, number: units})):
            yield units, *others


def gain(requests, received, shortage):
    return sum(
        Fraction(each["priority"] * received[number], each["quantity"] if shortage == "risk" else 1)
        for number, each in enumerate(requests)
        if each["quantity"]
    )


def is_valid(document, sent, received):
    for each in document["depots"]:
        if any(sum(sent[each["id"], site, word] for site in "ST") > units for word, units in each["stock"].items()):
            return False
        loads = (sum(sent[each["id"], site, word] for word in each["stock"]) for site in "ST")
        if "carriers" in each and sum(ceil(load / each["per_carrier"]) for load in loads) > each["carriers"]:
            return False
    return all(received[number] <= each["quantity"] for number, each in enumerate(document["requests"])) and all(
        sent[each["depot"], each["site"], each["resource"]] == each["quantity"] for each in document["pins"]
    )
