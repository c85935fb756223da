"""Small scenarios to start tests from, and a strategy for random ones."""

from hypothesis import strategies as st

from larrey.runners import api

COLOURS = ("red", "yellow", "green")


def patient(id, triage="red", **fields):
    return {"id": id, "site": "S", "triage": triage} | fields


def hospital(id, beds=5, **fields):
    return {"id": id, "lat": 50.02, "lon": 10.0, "beds": beds} | fields


def vehicle(id, type="ALSAmbulance", **fields):
    return {"id": id, "type": type, "at": "S"} | fields


def scenario(**sections):
    """One site, one hospital, one ambulance and one red patient, unless replaced."""
    return {
        "sites": [{"id": "S", "lat": 50.0, "lon": 10.0}],
        "hospitals": [hospital("H")],
        "vehicles": [vehicle("V")],
        "patients": [patient("P")],
    } | sections


def planned(document, **options):
    return api.plan(api.load(document), transport="memory", **options)


def by_patient(plan):
    return {each.patient: each for each in plan.assignments}


def scores(document, patient="P", **options):
    return {match.id: match.suitability for match in api.match(api.load(document, **options))[patient]}


@st.composite
def tabled_scenarios(draw, most_patients=9, most_vehicles=7, late=True):
    """Scenarios that state all travel and suitability, so that they can be judged without Larrey."""

    def ids(prefix, least, most):
        return [f"{prefix}{n}" for n in range(draw(st.integers(least, most)))]

    sites, depots, hospitals = ids("S", 1, 2), ids("D", 1, 3), ids("H", 1, 3)
    vehicles, patients = ids("V", 0, most_vehicles), ids("P", 1, most_patients)
    beds = st.integers(0, 5) | st.fixed_dictionaries({colour: st.integers(0, 2) for colour in COLOURS})

    def table(rows, columns, values):
        return {row: {column: draw(values) for column in columns} for row in rows}

    return {
        "sites": [{"id": id, "lat": 50, "lon": 10} for id in sites],
        "depots": [{"id": id, "lat": 50.1, "lon": 10} for id in depots],
        "hospitals": [hospital(id, draw(beds), comfortable=draw(st.integers(1, 4))) for id in hospitals],
        "vehicles": [vehicle(id, at=draw(st.sampled_from(depots)), rate=draw(st.integers(1, 3))) for id in vehicles],
        "patients": [
            patient(
                id,
                draw(st.sampled_from([*COLOURS, *COLOURS, "black"])),
                site=draw(st.sampled_from(sites)),
                found=draw(st.sampled_from([0, 0, 0, 3, 9])) if late else 0,
            )
            for id in patients
        ],
        "minutes": table(sites, depots + hospitals, st.integers(0, 40)),
        "km": table(sites, hospitals, st.integers(1, 30)),
        "suitability": table(patients, vehicles + hospitals, st.sampled_from([1, 1, 0.8, 0.5, 0])),
    }
