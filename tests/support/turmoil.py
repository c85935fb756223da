"""An incident in which anything may happen between two rounds, fed to the engine itself. One seed decides all.

The engine's checker tests every round, so whatever gets through without an error has kept every rule.
"""

import asyncio
import math
from dataclasses import replace

from planning_states import planning_state

from larrey.agents.planning.engine import Engine
from larrey.environment.planning_state import FirstCount, Load
from larrey.ontology.profiles import Capacity
from larrey.ontology.triage import LIVING, Triage

SERVICES = ["Helipad", "TraumaCentre", "BurnUnit"]
TYPES = ["ALSAmbulance", "ALSAmbulance", "BLSAmbulance", "BLSAmbulance", "Helicopter", "PatientBus"]


def incident(chance, most=14):
    def somewhere():
        return {"lat": 50 + chance.randint(0, 6) / 20, "lon": 10 + chance.choice([0, 1, 2, 2, 30]) / 20}

    def several(prefix, least, most, make):
        return [{"id": f"{prefix}{number}", **make()} for number in range(chance.randint(least, most))]

    def hospital():
        teams = {"red": chance.choice([0, 1, 1, 2]), "yellow": chance.choice([0, 1, 1, 3])}
        return somewhere() | {"beds": beds(chance), "teams": teams, "offers": chance.sample(SERVICES, 2)}

    def vehicle():
        cabin = chance.choice([{}, {}, {}, {"stretchers": 2, "seats": 3}, {"stretchers": 1, "seats": 1}])
        return {"type": chance.choice(TYPES), "at": chance.choice(sites + hospitals)["id"], **cabin}

    def patient():
        needs = chance.choice([[]] * 5 + [["BurnUnit"], ["ALSAmbulance"]])
        site, found = chance.choice(sites)["id"], chance.choice([0, 0, 0, chance.randint(1, 60)])
        kin = {"group": chance.choice([None, None, "F", "G"]), "age": chance.choice([None, 5, 40])}
        washing = {"decontamination": chance.choice([None] * 7 + ["needed"])}
        return {"site": site, "triage": chance.choice(LIVING).value, "needs": needs, "found": found} | kin | washing

    sites = several("S", 1, 3, lambda: somewhere() | {"landing": chance.random() < 0.8})
    hospitals = several("H", 1, 5, hospital)
    lists = {"vehicles": several("V", 1, 6, vehicle), "patients": several("P", 2, most, patient)}
    return {"sites": sites, "hospitals": hospitals, **lists} | {
        "settings": {"priority": chance.choice(["urgency", "urgency", "survival"])}
    }


def beds(chance):
    return chance.choice([chance.randint(0, 8), {colour.value: chance.randint(0, 3) for colour in LIVING}])


class Turmoil:
    def __init__(self, chance):
        self.chance, self.whole = chance, planning_state(incident(chance))
        self.sites = [each.id for each in self.whole.world.scenario.sites]
        self.now, self.counts, self.reinstated = 0, {}, frozenset()
        self.patients, self.vehicles, self.hospitals = (
            {name: each for name, each in part.items() if chance.random() < 0.8}
            for part in (self.whole.patients, self.whole.vehicles, self.whole.hospitals)
        )

    def state(self):
        parts = {"patients": self.patients, "vehicles": self.vehicles, "hospitals": self.hospitals}
        counts = tuple(self.counts.values())
        parts = {key: dict(each) for key, each in parts.items()}
        return replace(self.whole, now=self.now, first_counts=counts, reinstated=self.reinstated, **parts)

    def follow(self, timetable):
        """Time passes, orders and promises are in force, and then a few things happen."""
        self.now, self.reinstated = self.now + self.chance.choice([0, 1, 1, 5, 20]), frozenset()
        for name, patient in self.patients.items():
            self.patients[name] = replace(patient, promised=timetable.hospital_of(name))
        for name, vehicle in self.vehicles.items():
            load = vehicle.load and replace(vehicle.load, hospital=timetable.decisions.destinations.get(name))
            self.vehicles[name] = replace(vehicle, order=timetable.orders.get(name), load=load)
        events = [self.load, self.load, self.unload, self.find, self.retag, self.pin, self.lose_patient, self.count]
        for _ in range(self.chance.randint(0, 4)):
            self.chance.choice([*events, self.relate, self.swap_vehicle, self.change_hospital, self.change_hospital])()

    def one_of(self, names):
        return self.chance.choice(sorted(names)) if names else None

    def load(self):
        """As ordered, or whomever the crew likes."""
        name = self.one_of([name for name, each in self.vehicles.items() if not each.load])
        if not (name and self.patients):
            return
        vehicle = self.vehicles[name]
        names = [each for each in (vehicle.order.patients if vehicle.order else ()) if each in self.patients]
        names = names if names and self.chance.random() < 0.7 else [self.one_of(self.patients)]
        aboard = tuple(self.patients.pop(each) for each in names)
        load = Load(aboard, self.chance.choice([aboard[0].promised, None]), self.now + 2)
        profile = replace(vehicle.profile, position=aboard[0].profile.position)
        self.vehicles[name] = replace(vehicle, profile=profile, free=load.left, load=load, order=None)

    def unload(self):
        """At a hospital, or where it was loaded, since that report was a mistake."""
        if name := self.one_of([name for name, each in self.vehicles.items() if each.load]):
            if self.chance.random() < 0.3:
                self.patients |= {each.id: each for each in self.vehicles[name].load.patients}
            self.vehicles[name] = replace(self.vehicles[name], load=None, free=self.now + 5)

    def find(self):
        aboard = {each.id for vehicle in self.vehicles.values() if vehicle.load for each in vehicle.load.patients}
        if name := self.one_of(self.whole.patients.keys() - aboard):
            passed_over = self.chance.choice([None, None, self.now - 3])
            ready = self.now + self.chance.choice([0, 0, 25])
            self.patients[name] = replace(self.whole.patients[name], ready=ready, passed_over=passed_over)

    def alter(self, **fields):
        if name := self.one_of(self.patients):
            self.patients[name] = replace(self.patients[name], profile=replace(self.patients[name].profile, **fields))

    def retag(self):
        self.alter(triage=self.chance.choice(LIVING))

    def pin(self):
        vehicle, hospital = (self.one_of(each) for each in (self.whole.vehicles, self.whole.hospitals))
        self.alter(
            pinned_vehicle=self.chance.choice([vehicle, None]), pinned_hospital=self.chance.choice([hospital, None])
        )

    def relate(self):
        """Joins or leaves a family, is sent without decontamination, or is given back an earlier order."""
        if name := self.one_of(self.patients):
            patient, family = self.patients[name], self.chance.choice([None, *sorted(self.whole.patients)[:2]])
            self.patients[name] = replace(patient, family=family, goes_contaminated=patient.profile.is_contaminated)
            self.reinstated = frozenset(self.chance.sample([name], self.chance.randint(0, 1)))

    def lose_patient(self):
        self.patients.pop(self.one_of(self.patients), None)

    def count(self):
        counts = {colour: self.chance.randint(0, 4) for colour in LIVING}
        site = self.chance.choice(self.sites)
        self.counts[site] = FirstCount(site, self.now, counts, {Triage.RED: self.chance.randint(0, 2)}, {})

    def swap_vehicle(self):
        name = self.one_of(self.whole.vehicles)
        if vehicle := self.vehicles.pop(name, None):
            self.patients |= {each.id: each for each in vehicle.load.patients} if vehicle.load else {}
        else:
            self.vehicles[name] = self.whole.vehicles[name]

    def change_hospital(self):
        name = self.one_of(self.whole.hospitals)
        hospital = self.whole.hospitals[name]
        wards = beds(self.chance)
        record = self.whole.world.scenario.hospitals[0].model_validate({"id": name, "lat": 0, "lon": 0, "beds": wards})
        busy = {colour: (math.ceil(self.now) + 40.0,) * len(free) for colour, free in hospital.teams_free.items()}
        changes = {"is_diverting": True}, {"teams_free": busy}, {}
        profile = replace(hospital.profile, capacity=Capacity.of(record))
        self.hospitals[name] = replace(hospital, profile=profile, **self.chance.choice(changes))
        if self.chance.random() < 0.2:
            del self.hospitals[name]


def play(chance, transport, rounds=6):
    """Gives each round's decisions. Now and then a new engine takes over."""

    async def all_rounds():
        engine = None
        for _ in range(rounds):
            if engine is None or chance.random() < 0.1:
                engine = Engine(is_live=chance.random() < 0.7)
            timetable = await engine.replan(turmoil.state(), transport)
            decisions.append(timetable.decisions)
            turmoil.follow(timetable)

    turmoil, decisions = Turmoil(chance), []
    asyncio.run(all_rounds())
    return decisions
