import json
from itertools import combinations, combinations_with_replacement
from math import inf
from statistics import fmean

import pytest
from depots import depot
from hypothesis import given, settings
from hypothesis import strategies as st
from maps import osm, place, way

from larrey.environment.geometry import metres_between
from larrey.runners import api


def county(stocks, minutes, **sections):
    """Depot `Dd` takes `minutes[d][s]` to site `Ss`."""
    return {
        "depots": [depot(f"D{d}", {"ALS": units}, lon=10 + d / 50) for d, units in enumerate(stocks)],
        "sites": [{"id": f"S{s}", "lat": 50, "lon": 10 + s / 20} for s in range(len(minutes[0]))],
        "minutes": {f"D{d}": {f"S{s}": each for s, each in enumerate(row)} for d, row in enumerate(minutes)},
    } | sections


def prepared(document, demand, **options):
    return api.prepare(api.load(document), "ALS", demand, **options)


def judged(units, minutes, demand, measure, worst=inf):
    """Lines the units up one by one at each site."""
    arrivals = [
        sorted(row[site] for row, held in zip(minutes, units, strict=True) for _ in range(held))[:demand]
        for site in range(len(minutes[0]))
    ]
    if any(len(each) < demand or each[-1] > worst for each in arrivals):
        return inf
    return fmean(each[-1] if measure == "mean" else sum(each) for each in arrivals)


def spreads(units, places):
    return ([each.count(n) for n in range(places)] for each in combinations_with_replacement(range(places), units))


@st.composite
def counties(draw):
    sites, stocks = draw(st.integers(1, 6)), draw(st.lists(st.integers(0, 3), min_size=1, max_size=5))
    return stocks, [[draw(st.integers(0, 30)) for _ in range(sites)] for _ in stocks]


@settings(max_examples=300)
@given(counties(), st.integers(1, 6), st.integers(0, 4), st.sampled_from(["mean", "unmet"]), st.booleans(), st.data())
def test_new_and_redistributed_units_go_to_the_best_depots(case, demand, add, measure, redistribute, data):
    stocks, minutes = case
    worst = data.draw(st.none() | st.integers(10, 30)) if add or redistribute else None
    kept = [0 if redistribute else units for units in stocks]
    layouts = (
        [a + b for a, b in zip(kept, each, strict=True)]
        for each in spreads(sum(stocks) * redistribute + add, len(stocks))
    )
    best = min(judged(each, minutes, demand, measure, worst or inf) for each in layouts)
    options = {"add": add, "measure": measure, "redistribute": redistribute, "worst": worst}
    if best == inf and worst:
        with pytest.raises(api.InputError, match="--worst"):
            prepared(county(stocks, minutes), demand, **options)
        return
    result = prepared(county(stocks, minutes), demand, **options)
    after = [units + result.added.get(f"D{d}", 0) - result.removed.get(f"D{d}", 0) for d, units in enumerate(stocks)]
    assert sum(after) == sum(stocks) + add
    assert redistribute or not result.removed
    assert judged(after, minutes, demand, measure, worst or inf) == pytest.approx(best)
    assert getattr(result, measure) == (None if best == inf else pytest.approx(best, abs=1e-5))
    assert result.proven is (True if add or redistribute else None)


@settings(max_examples=100)
@given(
    st.lists(st.integers(0, 20), min_size=2, max_size=5, unique=True),
    st.integers(0, 3),
    st.integers(1, 3),
    st.integers(1, 2),
    st.integers(0, 3),
    st.sampled_from(["mean", "unmet"]),
)
def test_new_depots_go_to_the_best_places(marks, stock, demand, count, add, measure):
    """On a straight road at a minute a kilometre."""
    minutes = [[abs(start - end) for end in marks] for start in (30, *marks)]
    document = {
        "depots": [depot("D", {"ALS": stock}) | place(30, 0)],
        "sites": [{"id": f"S{mark}", **place(mark, 0)} for mark in marks],
        "settings": {"detour": 1, "estimate_kmh": 60, "blue_lights": 1},
    }
    if add:
        layouts = [
            [stock + each[0], *each[1:]] for each in spreads(add, len(minutes)) if sum(map(bool, each[1:])) <= count
        ]
    else:
        choices = combinations(range(len(marks)), count)
        layouts = [[stock, *(demand * (n in chosen) for n in range(len(marks)))] for chosen in choices]
    best = min(judged(each, minutes, demand, measure) for each in layouts)
    result = prepared(document, demand, new_depots=count, add=add, measure=measure)
    assert getattr(result, measure) == (None if best == inf else pytest.approx(best, abs=1e-5))
    assert sum(each.before is None for each in result.depots) <= count
    assert not add or sum(result.added.values()) == add


TWO_TOWNS = county([2, 2], [[4, 20], [16, 6]])


@pytest.mark.parametrize(
    ("what_if", "minutes"),
    [
        ({"change": "add_depot", "depot": "new", "lat": 50, "lon": 10, "units": 3}, [0, pytest.approx(4.96)]),
        ({"change": "move_depot", "depot": "D1", "lat": 50, "lon": 10}, [4, 20]),
        ({"change": "remove_depot", "depot": "D1"}, [None, None]),
        ({"change": "add_units", "depot": "D0", "units": 1}, [4, 20]),
        ({"change": "move_units", "depot": "D0", "to": "D1", "units": 1}, [16, 6]),
        ({"change": "remove_units", "depot": "D0", "units": 2}, [None, None]),
    ],
)
def test_each_what_if_is_shown_before_and_after(what_if, minutes):
    result = prepared(TWO_TOWNS, 3, what_if=[what_if])
    assert ([each.before for each in result.points], result.before.mean) == ([16, 20], 18)
    assert [each.minutes for each in result.points] == minutes


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"what_if": [{"change": "remove_units", "depot": "D0", "units": 3}]}, "D0 has only 2 units"),
        ({"what_if": [{"change": "remove_depot", "depot": "D7"}]}, "unknown depot 'D7'"),
        ({"what_if": [{"change": "add_depot", "depot": "D0", "lat": 1, "lon": 1, "units": 1}]}, "already a depot"),
        ({"what_if": [{"change": "add_units", "depot": "D0", "units": -1}]}, "cannot be negative"),
        ({"add": 1, "worst": 5}, "within 5 min; 16 min can be kept"),
        ({"worst": 5}, "needs --add"),
        ({"region": "50,10,50,11"}, "no area"),
        ({"region": "10,50,10.1,50.1"}, "look swapped"),
        ({"region": "50,10,51,11", "spacing": 2}, "too many points"),
        ({"region": "50,10,51"}, "pairs of latitude and longitude"),
        ({"region": "map"}, "needs a road map"),
        ({"region": "50,10,51,11", "road": "50,10,51,11"}, "only one"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused_with_its_cause(options, cause):
    with pytest.raises(api.InputError, match=cause):
        prepared(TWO_TOWNS, 3, **options)


def test_a_limit_on_the_worst_time_costs_some_of_the_mean():
    document = county([2, 0], [[1, 1, 30], [12, 12, 12]])
    free, limited = (prepared(document, 2, redistribute=True, worst=worst) for worst in (None, 20))
    assert (free.added, free.worst) == ({}, 30)
    assert (limited.added, limited.removed, limited.worst) == ({"D1": 2}, {"D0": 2}, 12)


def test_substitutes_count_and_carriers_limit():
    depots = [depot("D0", {"ALS": 9}, carriers=1, per_carrier=2), depot("D1", {"BLS": 9})]
    world = api.load(TWO_TOWNS | {"depots": depots})
    assert [api.prepare(world, "BLS", demand).points[0].minutes for demand in (2, 3)] == [4, 16]
    assert api.prepare(world, "ALS", 3).warnings == ["The depots can send 2 ALS in all, fewer than the demand of 3."]


def test_a_point_that_is_cut_off_is_named_and_left_out_of_the_placing():
    document = TWO_TOWNS | {"minutes": {"D0": {"S0": 4}, "D1": {"S0": 16}}}
    result = prepared(document | {"closures": [{"lat": 50, "lon": 10.05, "radius_m": 10}]}, 3, add=1)
    assert (result.added, result.mean, result.unserved) == ({"D0": 1}, 4, 1)
    assert "not in the mean: S1." in result.warnings[0]


def test_a_region_gets_evenly_spaced_points_outside_its_holes(write):
    def square(low, high):
        return [[10 + x, 50 + y] for x, y in ((low, low), (high, low), (high, high), (low, high), (low, low))]

    shape = {"type": "MultiPolygon", "coordinates": [[square(0, 0.3), square(0.1, 0.2)]]}
    region = write(
        "region.geojson", {"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": shape}]}
    )
    points = [(each.lat, each.lon) for each in prepared(TWO_TOWNS, 1, region=region, points=200).points]
    assert 190 <= len(points) <= 210
    assert not any(50.1 < lat < 50.2 and 10.1 < lon < 10.2 for lat, lon in points)
    gaps = [min(metres_between(one, other) for other in points if other != one) for one in points]
    assert max(gaps) < 1.1 * min(gaps)


def test_points_follow_a_road_and_keep_off_land_without_one(write):
    roads = write("map.osm", osm(way(1, [0, 10, 20]), way(2, [20, 21, 22])))
    document = {"roads": str(roads), "depots": [depot("D", {"ALS": 1}) | place(0, 0)], "settings": {"blue_lights": 1}}
    ends = "0,0,{lat},{lon}".format(**place(2, 2))
    along = prepared(document, 1, road=ends, spacing=1000)
    assert [each.minutes for each in along.points] == pytest.approx([0, 1, 2, 3, 4], abs=0.02)
    over = prepared(document, 1, region="map", spacing=200)
    assert len(over.points) == 19


def test_past_calls_weigh_by_their_number(write):
    calls = write("calls.csv", "Longitude,Latitude,When\n10,50.1,a\n10,50.1,b\n,,c\n10,50.1,d\n10.02,50.1,e\n")
    result = prepared(county([0, 0], [[1], [1]]), 1, calls=calls, add=1)
    assert ([each.calls for each in result.points], result.added) == ([3, 1], {"D0": 1})
    assert result.mean == pytest.approx(result.points[1].minutes / 4)
    assert any("left out: 1 without a position [row 4]" in each for each in result.warnings)


def test_with_no_time_the_layout_is_valid_and_unproven(root):
    world = api.load(root / "examples/six-depots.yaml")
    hurried, exact = (
        api.prepare(world, "ambulance", 25, region="42.25,-72.65,42.43,-72.5", add=25, seconds=each)
        for each in (0, None)
    )
    assert (sum(hurried.added.values()), hurried.proven, exact.proven) == (25, False, True)
    assert hurried.bound < exact.mean <= hurried.mean < hurried.before.mean


def test_the_flags_spell_out_the_what_ifs(larrey, write):
    document = {"sites": TWO_TOWNS["sites"], "depots": [depot("Main, north", {"ALS": 4}), depot("B", {"ALS": 1})]}
    flags = ["--add-depot", "C=50,10,0", "--move-units", "Main, north,C=3", "--remove-depot", "B"]
    code, out, _ = larrey("prepare", write("s.json", document), "--resource", "als", "--demand", 3, *flags, "--json")
    assert code == 0
    assert [each["after"] and each["after"]["units"] for each in json.loads(out)["depots"]] == [1, None, 3]
    assert larrey("prepare", write("s.json", document), "--resource", "als", "--demand", 3, "--add-units", "B")[
        ::2
    ] == (
        2,
        "error: --add-units: expected ID=UNITS, not 'B'\n",
    )


@pytest.mark.parametrize("measure", ["mean", "unmet"])
def test_a_million_units_are_placed_like_a_few(measure):
    result = prepared(county([0, 0], [[4, 20], [16, 6]]), 999_999, add=1_999_998, measure=measure)
    assert (result.added, result.mean, result.proven) == ({"D0": 999_999, "D1": 999_999}, 5, True)
