"""A `group` stays together."""

from server import scenario


def with_a_childrens_ward(vehicles=3, **near):
    stated = scenario(vehicles=vehicles)
    stated["hospitals"][0] |= near
    stated["hospitals"][1]["offers"] = ["PaediatricCare", "TraumaCentre"]
    return stated


def test_a_family_follows_its_child_and_a_green_parent_rides_with_it(start, server):
    incident = start(with_a_childrens_ward(vehicles=4))
    people = {"child": ("red", 6), "mother": ("green", 35), "father": ("yellow", 36), "uncle": ("green", 50)}
    for tag, (colour, age) in people.items():
        incident.put(tag, site="S", triage=colour, age=age)
    incident.put("stranger", site="S", triage="green", age=40)
    assert [hospital for _, hospital in incident.orders().values()] == ["far", "near", "near", "near", "near"]

    for tag, word in zip(people, ["Müller", "muller", "MULLER ", "Muller"], strict=True):
        incident.do("tag", patient=tag, group=word)
    orders = incident.orders()
    assert [hospital for _, hospital in orders.values()] == ["far", "far", "far", "far", "near"]
    assert [tag for tag, (vehicle, _) in orders.items() if vehicle == orders["child"][0]] == ["child", "mother"]
    assert "ller" not in str(incident.get(client=server.as_("viewer"))).lower()

    incident.send(*({"kind": "progress", "patient": tag, "stage": "loaded"} for tag in ("child", "mother")))
    assert incident.orders()["mother"] == orders["child"]
    assert not [each for each in incident.alerts() if each.startswith("deviation")]


def test_a_family_is_parted_where_staying_together_would_cost_survival(start):
    incident = start(with_a_childrens_ward())
    incident.do("tag", patient="first", triage="green", group="F", walk_in="near")
    incident.put("red", site="S", triage="red", age=30, group="F")
    incident.put("green", site="S", triage="green", age=30, group="F")
    assert [hospital for _, hospital in incident.orders().values()] == ["far", "far"]


def test_those_who_are_found_later_join_a_member_who_is_in_hospital(start):
    incident = start(scenario())
    incident.do("tag", patient="first", triage="yellow", group="F", walk_in="far")
    incident.put("second", site="S", triage="yellow", group="F")
    incident.put("third", site="S", triage="green", group="F")
    assert [hospital for _, hospital in incident.orders().values()] == ["far", "far"]
    incident.do("tag", patient="third", clear=["group"], seen=incident.patient("third")["reports"])
    assert "group" not in incident.patient("third")
