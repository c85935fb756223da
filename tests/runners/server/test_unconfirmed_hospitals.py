"""Hospitals that are not known to take emergencies."""

from server import scenario


def test_a_last_resort_raises_an_alert_until_the_hospital_is_confirmed(start):
    stated = scenario(vehicles=1)
    near = stated["hospitals"][0]
    incident = start(stated | {"hospitals": [near | {"type": "UnconfirmedHospital"}]})
    incident.put("R", site="S", triage="red")
    assert incident.orders() == {"R": ("A1", "near")}
    assert incident.alerts()["unconfirmed"]["patients"] == ["R"]
    incident.do("hospital", record=near)
    assert "unconfirmed" not in incident.alerts()
