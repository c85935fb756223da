import json
import random
from collections import Counter

import pytest
from cases import hospital, patient, scenario

from larrey.matchmaking.fallback.lists import FallbackEntry, next_entry
from larrey.runners import api

COLOURS = ("red", "yellow", "green")


def venue(hospitals, **counts):
    sites = [{"id": "S", "lat": 50, "lon": 10, "expected": counts}]
    return api.fallback(api.load(scenario(sites=sites, patients=[], vehicles=[], hospitals=hospitals)))


def centre(id, lat, beds=99, red_teams=2, offers=(), **fields):
    offered = ["MajorTraumaCentre", *offers]
    return hospital(id, beds) | {"lat": lat, "lon": 10, "offers": offered, "teams": {"red": red_teams}} | fields


def test_reds_go_to_the_near_hospital_until_its_teams_are_busy_and_the_list_runs_beyond_the_count():
    lists = venue([centre("near", 50.01), centre("far", 50.05)], red=4).sites["S"]
    assert [each.hospital for each in lists.red] == ["near", "near", "far", "far", "near", "near", "far"]
    assert len(lists.yellow) == len(lists.green) == 3


def test_a_childrens_hospital_and_a_far_burn_unit_are_kept_for_those_who_need_them():
    hospitals = [
        centre("near", 50.01, red_teams=9),
        centre("children", 50.02, type="ChildrensHospital"),
        hospital("general", 99) | {"lat": 50.2, "lon": 10},
        centre("burns", 50.1, offers=["BurnUnit"]),
    ]
    fallback = venue(hospitals, red=4)
    entries = dict(enumerate(fallback.sites["S"].red))

    def goes_to(age, *injuries):
        return entries[next_entry(entries, "T", fallback.needs_of(age, injuries))].hospital

    assert (goes_to(16), goes_to(15.9), goes_to(3, "chest")) == ("near", "children", "children")
    assert (goes_to(40, "burn"), goes_to(None, "soft_tissue")) == ("burns", "near")


def test_the_rule_takes_a_patients_own_entry_then_one_that_suits_then_the_first():
    entries = {
        1: FallbackEntry(hospital="H", minutes=1, patient="other", suits=("burn",)),
        2: FallbackEntry(hospital="H", minutes=1, only="child", suits=("child", "burn")),
        3: FallbackEntry(hospital="H", minutes=1),
        4: FallbackEntry(hospital="H", minutes=1, suits=("burn",)),
        5: FallbackEntry(hospital="H", minutes=1, patient="own"),
    }
    asked = [("own", {"burn"}), ("T", {"burn"}), ("T", {"head"}), ("T", set()), ("T", {"child", "head"})]
    assert [next_entry(entries, *each) for each in asked] == [5, 4, 3, 3, 2]
    assert next_entry({1: entries[1], 2: entries[2]}, "T", set()) is None


def test_lack_of_beds_strands_no_red_and_is_said():
    fallback = venue([centre("H", 50.01, beds=2)], red=3, green=1)
    assert [each.no_bed for each in fallback.sites["S"].red] == [False, False, True, True, True, True]
    assert fallback.sites["S"].green == []
    assert "S has a bed for 2 of its 3 red patients." in fallback.warnings


@pytest.mark.parametrize("seed", range(20))
def test_all_sites_can_use_up_their_lists_at_once_without_overfilling_a_hospital(seed):
    draw = random.Random(seed)
    sites = [
        {"id": f"S{n}", "lat": 50 + draw.random() / 10, "lon": 10, "expected": {c: draw.randint(1, 9) for c in COLOURS}}
        for n in range(3)
    ]
    beds = {f"H{n}": draw.choice([draw.randint(0, 30), {c: draw.randint(0, 12) for c in COLOURS}]) for n in range(5)}
    services = (["BurnUnit"], ["Neurosurgery"], ["PaediatricCare"], [])
    hospitals = [centre(name, 50 + draw.random() / 5, each, 2, draw.choice(services)) for name, each in beds.items()]
    fallback = api.fallback(api.load(scenario(sites=sites, patients=[], vehicles=[], hospitals=hospitals)))

    entries = [(c, each) for lists in fallback.sites.values() for c in COLOURS for each in lists.of(c)]
    sent = Counter((each.hospital, colour) for colour, each in entries if not each.no_bed)
    for name, wards in beds.items():
        # Each colour may take its own beds and those of the less urgent.
        for usable in (COLOURS[2:], COLOURS[1:], COLOURS):
            room = wards if isinstance(wards, int) else sum(wards[colour] for colour in usable)
            assert sum(sent[name, colour] for colour in usable) <= room
    for site in sites:
        assert len(fallback.sites[site["id"]].red) >= site["expected"]["red"] + 3


def test_patients_stand_for_a_count_that_is_not_stated_and_no_victims_at_all_are_refused():
    listed = api.fallback(
        api.load(scenario(patients=[patient(f"P{n}") for n in range(8)], hospitals=[centre("H", 50)]))
    )
    assert [each.patient for each in listed.sites["S"].red] == [None] * 12
    with pytest.raises(api.InputError, match="give a site a count"):
        venue([centre("H", 50.01)])


def test_the_command_prints_the_lists_and_a_sheet_for_each_site_with_a_box_for_each_place(larrey, tmp_path):
    file, page = tmp_path / "venue.json", tmp_path / "lists.html"
    sites = [{"id": f"S{n}", "name": f"<b>Gate {n}", "lat": 50, "lon": 10, "expected": {"red": 2}} for n in (1, 2)]
    file.write_text(json.dumps({"sites": sites, "hospitals": [centre("H", 50.01)]}))
    code, out, _ = larrey("evacuate", file, "--fallback", "--json", "--report", page)
    places = sum(len(lists[colour]) for lists in json.loads(out)["sites"].values() for colour in COLOURS)
    html = page.read_text("utf-8")
    assert (code, html.count('class="sheet"'), html.count('class="box"'), places) == (0, 2, 22, 22)
    assert "&lt;b&gt;Gate 2" in html
    assert "<b>Gate 2" in larrey("evacuate", file, "--fallback")[1]
    assert larrey("evacuate", file, "--fallback", "--gap")[0] == 2
