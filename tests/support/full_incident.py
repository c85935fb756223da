"""A scenario that uses every field of the records that are exported."""

from cases import hospital, patient, vehicle

FULL = {
    "name": "Rail & road <crash>",
    "start": "2026-05-04T08:30:00+02:00",
    "sites": [{"id": "S", "name": "Level crossing", "lat": 50.0, "lon": 10.0, "expected": {"red": 4, "green": 30}}],
    "hospitals": [
        hospital(
            "007",
            {"red": 2, "yellow": 2, "green": 0},
            name="Hôpital Nord",
            comfortable=3,
            teams={"red": 4, "yellow": 7},
            offers=["LevelITraumaCentre", "BurnUnit", "Obstetrics", "Helipad"],
        ),
        hospital("H2", 300, lat=50.123456789, type="ChildrensHospital", teams={"red": 0}, takes_nobody=False),
    ],
    "depots": [
        {
            "id": "D",
            "name": "=1+1",
            "lat": 50.01,
            "lon": 10.03,
            "stock": {"blankets": 1200, "tents, large": 3},
            "available": {"blankets": 900},
            "carriers": 2,
            "per_carrier": 100,
        }
    ],
    "vehicles": [
        vehicle("A1", at="D", name="Medic 1", rate=1.125, seats=3, stretchers=2, offers=["SeatedTransport"]),
        {"id": "X1", "type": "Helicopter", "lat": 50.2, "lon": 10.1},
    ],
    "responders": [{"id": "R1", "name": "Ingrid Vasquez", "type": "Paramedic", "at": "S"}],
    "patients": [
        patient(
            "001",
            name="Zoë Quist",
            age=34.5,
            injuries=["head", "soft_tissue", "frostbite"],
            needs=["Neurosurgery"],
            prefers={"BurnUnit": 1.5},
            trapped=True,
            max_minutes=90,
            max_cost=1000.125,
            group="Quist family",
            decontamination="gross",
            vitals={"walks": False, "respiratory_rate": 32, "heart_rate": 118, "capillary_refill": 2.5, "gcs": 9},
        ),
        {"id": "Bram Okafor", "triage": "yellow", "lat": 50.001, "lon": 10.002, "age": 7, "found": 4.5},
        patient("003", "green"),
        patient("004", "black"),
        patient("005", "expectant"),
        patient("006", "not breathing"),
        patient("008", "untriaged"),
    ],
    "requests": [{"site": "S", "resource": "blankets", "quantity": 20, "priority": 4}],
}
#: What an export must not hold once personal data is left out.
PERSONAL = ("Quist", "Okafor", "Vasquez", "frostbite", "34.5", "respiratory")
