"""The transport model restated from its definition. It shares no code with Larrey, and reads only stated tables."""

import math
from collections import Counter

WEIGHTS = {"red": 10, "yellow": 3, "green": 1}


class Referee:
    def __init__(self, document):
        self.document = document
        self.patients = {each["id"]: each for each in document["patients"] if each["triage"] in WEIGHTS}
        self.vehicles = {each["id"]: each for each in document["vehicles"]}
        self.hospitals = {each["id"]: each for each in document["hospitals"]}
        self.suits = document["suitability"]

    def holdings(self, plan):
        assert [each.patient for each in plan.assignments] == [each["id"] for each in self.document["patients"]]
        assert not any(each.vehicle or each.hospital for each in plan.assignments if each.triage == "black")
        return {each.patient: (each.vehicle, each.hospital) for each in plan.assignments if each.triage != "black"}

    def between(self, table, one, other):
        rows = self.document[table]
        return rows[one][other] if other in rows.get(one, {}) else rows[other][one]

    def room(self, held, hospital, colour):
        beds = self.hospitals[hospital]["beds"]
        there = [self.patients[patient]["triage"] for patient, (_, bed) in held.items() if bed == hospital]
        return beds[colour] - there.count(colour) if isinstance(beds, dict) else beds - len(there)

    def is_feasible(self, held):
        vehicles = [vehicle for vehicle, _ in held.values() if vehicle]
        return (
            len(vehicles) == len(set(vehicles))
            and all(bed or not vehicle for vehicle, bed in held.values())
            and all(self.suits[patient][each] > 0 for patient, pair in held.items() for each in pair if each)
            and all(self.room(held, hospital, colour) >= 0 for hospital in self.hospitals for colour in WEIGHTS)
        )

    def assert_sound(self, plan):
        held = self.holdings(plan)
        assert self.is_feasible(held)
        pins = self.document.get("pins", [])
        for pin in pins:
            vehicle, bed = held[pin["patient"]]
            assert (pin.get("vehicle", vehicle), pin.get("hospital", bed)) == (vehicle, bed)
        urgency = {vehicle: WEIGHTS[self.patients[patient]["triage"]] for patient, (vehicle, _) in held.items()}
        urgency |= {pin["vehicle"]: math.inf for pin in pins if "vehicle" in pin}
        for patient, (vehicle, bed) in held.items():
            colour, suits = self.patients[patient]["triage"], self.suits[patient]
            if not bed:
                assert not [each for each in self.hospitals if suits[each] and self.room(held, each, colour)]
            elif not vehicle:
                assert not [each for each in self.vehicles if suits[each] and urgency.get(each, 0) < WEIGHTS[colour]]
        assert math.isclose(plan.cost, self.cost(held, plan.objective), rel_tol=1e-6, abs_tol=1e-5)

    def left_out(self, held):
        """In the order in which plans are ranked: red without a bed, red without a vehicle, and so on."""
        return [
            sum(pair[index] is None for patient, pair in held.items() if self.patients[patient]["triage"] == colour)
            for colour in WEIGHTS
            for index in (1, 0)
        ]

    def cost(self, held, objective="time"):
        trips = sum(self._trip(patient, *pair, objective) for patient, pair in held.items() if pair[1])
        loads = Counter(bed for _, bed in held.values())
        crowds = []
        for id, hospital in self.hospitals.items():
            beds = hospital["beds"]
            comfortable = hospital.get("comfortable", sum(beds.values()) if isinstance(beds, dict) else beds)
            crowds.append((max(0, loads[id] - comfortable), comfortable))
        if objective == "time":
            return trips + sum(5 * excess * (excess + 1) / 2 for excess, _ in crowds)
        return trips * math.prod(1 + (excess / comfortable) ** 2 for excess, comfortable in crowds)

    def _trip(self, patient, vehicle, bed, objective):
        site, suits = self.patients[patient]["site"], self.suits[patient]
        suitability = suits[bed] * (suits[vehicle] if vehicle else 1)
        if objective == "published":
            return (
                (self.vehicles[vehicle].get("rate", 1) if vehicle else 1) * self.between("km", site, bed) / suitability
            )
        approach = self.between("minutes", self.vehicles[vehicle]["at"], site) if vehicle else 0
        return WEIGHTS[self.patients[patient]["triage"]] * (approach + self.between("minutes", site, bed)) / suitability
