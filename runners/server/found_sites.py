"""The places at which patients with only a position are fetched, which a commander can make into sites."""

from larrey.agents.planning.live.planner import Round
from larrey.environment.live.casualty import ON_SCENE
from larrey.environment.live.facts import Facts
from larrey.ontology.chart import Stage
from larrey.runners.server.views import View


def found_sites(facts: Facts, outcome: Round | None, stages: tuple[Stage, ...] = ON_SCENE) -> dict[str, View]:
    """Of the patients in these stages. Each is a site's record. Entered as it is, it changes no order."""
    found = {}
    problem = outcome and outcome.timetable.problem
    for tag, patient in {**problem.everybody, **problem.state.held}.items() if problem else ():
        casualty, at = facts.casualties.get(tag), patient.profile.position
        if casualty and casualty.stage in stages and patient.place not in facts.places:
            name = f"Site of {patient.place.removeprefix('site-')}"
            found[patient.place] = {"id": patient.place, "name": name, "lat": at.lat, "lon": at.lon}
    return found
