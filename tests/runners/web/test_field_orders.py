from browser import serious_barriers
from playwright.sync_api import expect
from server import eventually, scenario


def test_a_crew_keeps_its_order_offline_and_its_three_taps_arrive_later(join, open_incident):
    incident = open_incident(scenario(["red"], vehicles=1))
    phone = join(incident, "A1", service_workers="allow").installed()
    phone.tab("Orders").tap()
    order = phone.screen.get_by_role("article", name="Order for P1")
    expect(order).to_contain_text("New order: fetch P1")
    phone.lose_connection()
    phone.page.reload()
    phone.tap("Accepted", "Loaded")
    expect(order).to_contain_text("Drive to the hospital")
    phone.tap("Arrived")
    expect(phone.screen).to_contain_text("No order now")
    phone.regain_connection()
    patient = incident.patient("P1")
    assert (patient["stage"], patient["vehicle"], patient["hospital"]) == ("arrived", "A1", "near")
    assert len(incident.log("acknowledgement")) == 1


def test_one_who_chooses_a_vehicle_is_tracked_and_told_of_a_cancellation(join, open_incident):
    incident = open_incident(scenario(["red"]))
    incident.do("pin", patient="P1", vehicle="A1")
    phone = join(incident)
    phone.notices.get_by_role("button", name="Show").tap()
    phone.screen.get_by_label("Unit").select_option("A1")
    expect(phone.notices).to_contain_text("New order: fetch P1")
    assert serious_barriers(phone.page) == []
    eventually(lambda: incident.get()["vehicles"]["A1"]["point"] == [50.0002, 10.0001])

    incident.do("pin", patient="P1", vehicle="A2")
    expect(phone.notices).to_contain_text("Cancelled: do not fetch P1")
    phone.tap("Go out of service")
    phone.tab("Orders").tap()
    phone.tap("Understood")
    expect(phone.screen).to_contain_text("Out of service")
    eventually(lambda: incident.patient("P1")["calls"]["vehicle/A1"]["acknowledged"])
    assert not incident.get()["vehicles"]["A1"]["in_service"]


def test_a_bus_stands_by_and_then_takes_a_shared_trip_with_a_tap_for_each_step(join, open_incident):
    incident = open_incident(scenario(beds=9) | {"vehicles": [{"id": "bus", "type": "PatientBus", "at": "D"}]})
    incident.do("estimate", site="S", green=5)
    phone = join(incident, "bus")
    phone.tab("Orders").tap()
    expect(phone.screen).to_contain_text("Go there and stand by")
    tags = [{"kind": "tag", "patient": f"G{n}", "triage": "green", "site": "S"} for n in range(5)]
    incident.send(*tags, {"kind": "estimate", "site": "S", "clear": True})
    trip = phone.screen.get_by_role("article", name="Shared trip")
    expect(trip).to_contain_text("New order5 together to nearFromS")
    phone.screen.get_by_text("Each patient").tap()
    expect(phone.screen.get_by_role("article", name="Order for G")).to_have_count(5)
    assert serious_barriers(phone.page) == []

    def everybody():
        return {(each["stage"], each["vehicle"], each["hospital"]) for each in incident.get()["patients"].values()}

    phone.tap("Accept all", "All aboard")
    eventually(lambda: everybody() == {("loaded", "bus", "near")})
    incident.do("diversion", hospital="near", diverting=True)
    expect(trip).to_contain_text("The order has changed5 together to far")
    phone.tap("Accept all", "All there")
    expect(phone.screen).to_contain_text("No order now")
    eventually(lambda: everybody() == {("arrived", "bus", "far")})


def test_a_responder_sees_the_next_task_and_reports_it_done(join, open_incident):
    responders = [{"id": kind, "type": kind, "at": "S"} for kind in ("HART", "MERIT", "Paramedic")]
    incident = open_incident(scenario(responders=responders))
    phone = join(incident, "HART")
    # A first position that came after the patient could change the task between the look and the tap.
    eventually(lambda: incident.log("position"))
    incident.put("P1", site="S", triage="red")
    phone.tab("Orders").tap()
    task = phone.screen.get_by_role("article").first
    expect(task).to_contain_text("Next")
    title = task.get_by_role("heading").inner_text()
    task.get_by_role("button", name="Done").tap()
    expect(phone.toast).to_contain_text(f"Done: {title}")
    expect(phone.screen.get_by_role("article", name=title)).to_have_count(0)
    phone.has_sent_all()
    assert [each["report"]["patient"] for each in incident.log("task_done")] == ["P1"]


def test_a_crew_that_is_pinned_to_a_trapped_patient_is_told_so_until_the_patient_is_freed(join, open_incident):
    incident = open_incident(scenario())
    incident.put("T", site="S", triage="red", trapped=True)
    incident.do("pin", patient="T", vehicle="A1")
    phone = join(incident)
    phone.notices.get_by_role("button", name="Show").tap()
    phone.screen.get_by_label("Unit").select_option("A1")
    phone.page.locator("nav").get_by_text("Orders").tap()
    expect(phone.screen).to_contain_text("Still trapped: T.")
    incident.do("tag", patient="T", trapped=False)
    expect(phone.screen).not_to_contain_text("Still trapped")
