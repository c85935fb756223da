from collections import Counter

from server import scenario


def test_a_responder_gets_lists_that_follow_the_plan_the_counts_and_the_hospitals(start, server):
    sites = [{"id": "S", "lat": 50.0, "lon": 10.0}, {"id": "T", "lat": 50.0, "lon": 10.1}]
    incident, responder = start(scenario(["red", "yellow"], beds=8, sites=sites)), server.as_("responder")

    def entries(site=None, colour=None):
        lists = incident.get("/fallback", responder)["sites"]
        colours = [colour] if colour else ["red", "yellow", "green"]
        return [each for name in ([site] if site else lists) for shade in colours for each in lists[name][shade]]

    def beds_promised():
        return Counter(each["hospital"] for each in entries() if not each["no_bed"])

    planned = {tag: hospital for tag, (_, hospital) in incident.orders().items()}
    assert {each["patient"]: each["hospital"] for each in entries() if each["patient"]} == planned
    assert len(entries("T", "red")) == 3

    incident.do("estimate", site="T", red=6)
    assert [each["no_bed"] for each in entries("T", "red")].count(False) >= 6
    assert beds_promised() == {"near": 8, "far": 8}

    incident.do("progress", patient="P1", stage="loaded", vehicle=incident.orders()["P1"][0])
    assert beds_promised() + Counter([planned["P1"]]) == {"near": 8, "far": 8}
    assert "P1" not in [each["patient"] for each in entries()]

    incident.do("hold", held=True, colours=["yellow"])
    assert [each["patient"] for each in entries("S", "yellow") if not each["no_bed"]][:1] == ["P2"]

    incident.do("diversion", hospital="near", diverting=True)
    assert {each["hospital"] for each in entries()} == {"far"}

    incident.do("closing")
    assert responder.get(f"{incident.path}/fallback").status_code == 409
