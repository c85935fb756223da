"""Planning states to start tests from."""

from dataclasses import replace

from larrey.environment.planning_state import Load
from larrey.environment.starting_state import starting_state
from larrey.runners import api


def planning_state(document, now=0, loads=None, diverting=(), busy=None, first_counts=()):
    """Everybody in the scenario is known, and is ready at the minute `found`.

    `loads` names the patients in a vehicle that leaves now. `busy` gives the minute until which a hospital's teams are.
    """
    state = starting_state(api.load(document), foresight=True)
    patients, vehicles, hospitals = dict(state.patients), dict(state.vehicles), dict(state.hospitals)
    for name, aboard in (loads or {}).items():
        load = Load(tuple(patients.pop(each) for each in aboard), None, now)
        profile = replace(vehicles[name].profile, position=load.patients[0].profile.position)
        vehicles[name] = replace(vehicles[name], profile=profile, free=now, load=load)
    for name in diverting:
        hospitals[name] = replace(hospitals[name], is_diverting=True)
    for name, minute in (busy or {}).items():
        teams = {colour: (minute,) * len(free) for colour, free in hospitals[name].teams_free.items()}
        hospitals[name] = replace(hospitals[name], teams_free=teams)
    parts = {"patients": patients, "vehicles": vehicles, "hospitals": hospitals, "first_counts": tuple(first_counts)}
    return replace(state, now=now, **parts)
