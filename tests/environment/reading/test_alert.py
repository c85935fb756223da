import pytest
from alerts import alert, follow_up
from standards import schema_faults

from larrey.environment.reading.alert import read_alert
from larrey.runners import api

SAMPLES = {
    "43b080713727": ("2003-04-02T14:39:01-05:00", []),
    "australia": ("2011-10-05T23:04:00+10:00", [(-35.4, 147.1)]),
    "canada": ("2012-05-02T23:20:00+00:00", [(42.1, -82.7), (42.5, -82.1)]),
    "thunderstorm": ("2003-06-17T14:57:00-07:00", [(38.5, -119.9)]),
    "wcatwc-warning": ("2011-09-02T11:36:50+00:00", []),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_published_alert_gives_its_start_and_a_site_for_each_area(shared, name):
    path = shared / "standards" / "cap-1.2" / "examples" / f"{name}.cap"

    world = api.load(path)

    sites = [(round(site.lat, 1), round(site.lon, 1)) for site in world.scenario.sites]
    assert (world.scenario.start.isoformat(), sites) == SAMPLES[name]
    assert f">{world.scenario.name[:25]}" in path.read_text(errors="replace")
    assert ("gives no site" in " ".join(world.notes)) == (not sites)


def test_the_alert_of_these_tests_is_valid_cap(shared):
    for each in (alert(), follow_up("Update", 2, 1, expires="2026-05-04T09:30:00+02:00")):
        assert schema_faults(shared, "cap", each.encode()) == []


@pytest.mark.parametrize(("year", "note"), [(2001, "expired at 2001"), (2999, ""), ("soon", "taken as never")])
def test_an_alert_that_has_expired_is_read_with_a_note(write, year, note):
    notes = read_alert(write("alert.cap", alert(expires=f"{year}-05-04T09:30:00+02:00"))).notes

    assert [note in each for each in notes] == ([True] if note else [])


@pytest.mark.parametrize(
    "written", ["{0},a,{1} {0},b,{1}", "{0},\n  a,{1}\n{0}, b, {1}", "{0},a,{1},{0},b,{1}", "a b", "{0},a {0},b"]
)
def test_references_are_read_however_they_are_written(write, written):
    references = written.format("control@example.org", "2026-05-04T06:30:00Z")

    read = read_alert(write("alert.cap", alert(kind="Update", references=references))).message.references

    assert [(each.sender, each.identifier) for each in read] == [("control@example.org", each) for each in "ab"]


def test_an_alert_is_found_in_its_envelope(write):
    wrapped = f"<feed><entry>{alert().partition('?>')[2]}</entry></feed>"

    assert read_alert(write("feed.xml", wrapped)).scenario == {
        "name": "Train derailed",
        "start": "2026-05-04T08:30:00+02:00",
        "sites": [{"id": "area-1", "name": "Level crossing", "lat": 50, "lon": 10}],
    }


def test_an_area_across_the_date_line_has_its_centre_there(write):
    polygon = "<polygon>-17,179 -17,-178 -18,-178 -18,179 -17,179</polygon>"

    [site] = read_alert(write("alert.cap", alert(area=polygon))).scenario["sites"]

    assert (site["lat"], site["lon"]) == (-17.5, -179.5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (alert(kind="Cancel"), "msgType: it withdraws an earlier alert"),
        (alert(kind="Recall"), "msgType: should be Alert"),
        (alert(status="Maybe"), "status: should be Actual"),
        (alert(sent="yesterday"), "sent: should be a time"),
        (alert(area="<circle>95,10 1</circle>"), "circle: should be lat,lon"),
        (alert(area="<polygon>north</polygon>"), "polygon: should be pairs"),
        ("<feed><alert/><alert/></feed>", "it holds 2 CAP alerts"),
        ("id,lat,lon", "not a CAP alert"),
    ],
    ids=range(8),
)
def test_an_alert_that_opens_nothing_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(api.InputError, match=rf"alert\.cap: {cause}"):
        read_alert(write("alert.cap", content))
