"""What the server gives a transport point and a hospital's desk, and lets them report."""

from server import scenario


def test_a_responder_may_add_a_site_and_not_move_one(start, server):
    incident, phone = start(scenario()), server.as_("responder")
    added, moved = ({"kind": "site", "record": {"id": name, "lat": 50.01, "lon": 10}} for name in ("new", "S"))
    assert [each["status"] or 200 for each in incident.send(added, moved, client=phone)] == [200, 403]


def test_a_hospital_lists_and_takes_back_its_own_entries_under_a_new_token_and_no_others(start, server):
    incident = start(scenario(["red"]))
    early, late, other = (server.as_("hospital", name) for name in ("near", "near", "far"))
    beds = incident.do("beds", early, hospital="near", free=1)
    incident.do("beds", other, hospital="far", free=2)
    teams = incident.do("teams", hospital="near", red=2)
    assert [each["id"] for each in incident.get("/entries", late, hospital="far")] == [beds]
    assert [each["id"] for each in incident.get("/entries", hospital="near")] == [teams, beds]
    for client, report in ((other, beds), (late, teams), (server.as_("responder", "near"), beds)):
        assert incident.send({"kind": "retraction", "report": report}, client=client)[0]["status"] == 403
    incident.do("retraction", late, report=beds)
    assert [each["retracted"] for each in incident.get("/entries", early)] == [True]


def test_a_phone_is_told_who_waits_and_which_vehicles_come_and_nothing_personal(start, server):
    given = scenario()
    given["vehicles"][0]["at"] = "S"
    incident = start(given)
    for tag in ("T1", "T2"):
        incident.do("tag", patient=tag, site="S", triage="red", name="Secret", group="Secret", injuries=["chest"])
    picture = incident.get(client=server.as_("responder"))
    assert {each["vehicle"] for each in picture["underway"].values()} == {"A1", "A2"}
    assert [each["group"] for each in picture["underway"].values()] == ["T1", "T1"]
    here, coming = picture["fleet"]["A1"], picture["fleet"]["A2"]
    assert (here["site"], here["is_there"], here["stretchers"]) == ("S", True, 1)
    assert (coming["site"], coming["is_there"], coming["due"] > picture["incident"]["start"]) == ("S", False, True)
    assert not any(word in str(picture) for word in ("Secret", "chest"))


def test_a_site_that_was_found_from_positions_stays_while_its_patients_are_held_or_on_the_road(start, server):
    incident, phone = start(scenario(sites=[])), server.as_("responder")
    incident.do("tag", patient="T1", triage="red", lat=50.001, lon=10.001)
    for kind, fields in (("hold", {"held": True}), ("progress", {"patient": "T1", "stage": "loaded", "vehicle": "A1"})):
        incident.do(kind, **fields)
        picture = incident.get(client=phone)
        assert list(picture["found_sites"]) == [picture["underway"]["T1"]["site"]]
