"""A link that is lost, and crews that deviate."""

import pytest
from cases import patient, vehicle
from simulations import CALM, POLICIES, centre, loads, only, play, simple

from larrey.agents.policies.reporting import FieldReporter
from larrey.runners import api

TWO_CENTRES = {
    "hospitals": [centre("far", red_teams=2, lat=50.03), centre("H", red_teams=2)],
    "minutes": {"S": {"H": 10, "far": 15}, "H": {"far": 6}},
    "vehicles": [vehicle(f"V{n}") for n in range(4)],
}


def test_lists_from_a_first_count_spread_those_who_are_found_after_the_link_is_lost():
    sites = [{"id": "S", "lat": 50, "lon": 10, "expected": {"red": 4}}]
    document = simple(patients=[patient(f"P{n}", found=5) for n in range(4)], sites=sites, **TWO_CENTRES)
    world = api.load(document, settings={"simulation.link_lost_at": 1})
    result = api.simulate(world, against=["nearest"], runs=1, noise=0)
    assert {each.hospital: each.patients.mean for each in result.overload} == {"H": 2, "far": 2}
    assert result.against[0].advantage.mean > 0.3


def test_nothing_is_heard_after_the_link_is_lost_and_a_list_that_is_used_up_starts_again():
    patients = [patient("first"), *(patient(f"P{n}", found=5) for n in range(7))]
    changes = [{"minute": 2, "event": "hospital_closes", "hospital": "far"}]
    world = api.load(simple(patients=patients, changes=changes, **TWO_CENTRES), settings={"simulation.link_lost_at": 1})
    result = api.simulate(world, runs=1, noise=0)
    assert {each.hospital: each.patients.mean for each in result.overload} == {"H": 4, "far": 4}


@pytest.mark.parametrize("policy", POLICIES)
def test_everybody_is_carried_once_though_every_crew_deviates(policy):
    patients = [patient(f"P{n}", colour) for n, colour in enumerate(["red", "yellow", "green"] * 3)]
    model = play(simple(patients=patients, **TWO_CENTRES), policy, only(crews_deviate=1))
    done = [(each.vehicle, each.patients, each.hospital) for _, each in model.picture.deviations]
    assert sorted(done) == sorted(loads(model))
    assert sorted(name for _, names, _ in done for name in names) == sorted(each["id"] for each in patients)
    kinds = {(told.patients == did.patients, told.hospital == did.hospital) for told, did in model.picture.deviations}
    assert kinds == {(True, False), (False, True)}


@pytest.mark.parametrize(("noise", "hospital"), [(CALM, None), (only(crews_deviate=1), "far")])
def test_a_crew_names_its_hospital_when_it_has_chosen_it(noise, hospital, monkeypatch):
    sent, news = [], FieldReporter.news
    monkeypatch.setattr(FieldReporter, "news", lambda *given: (sent.append(each) or each for each in news(*given)))
    model = play(simple(**TWO_CENTRES), "larrey", noise)
    assert [each.get("hospital") for each in sent if each.get("stage") == "loaded"] == [hospital]
    assert model.picture.admissions["P0"].hospital == (hospital or "H")


def test_quota_corrects_its_tally_when_a_crew_drives_elsewhere():
    patients = [patient(f"P{n}", found=n) for n in range(4)]
    model = play(simple(patients=patients, **TWO_CENTRES), "quota", only(crews_deviate=1))
    assert [told.hospital for told, _ in model.picture.deviations] == ["H"] * 4
