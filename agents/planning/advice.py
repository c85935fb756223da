"""What would help: the engine plans the whole incident with and without each measure, and the plans are compared.

The negotiation is a local search, so two plans of one incident differ by chance. Each side is therefore planned several
times, from the same slightly shifted starts. And where a plan keeps the rules on both sides, it bounds the gain: a
measure is worth no less than it adds to the old plan, and no more than it adds to the plan that was made for it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random
from statistics import fmean
from typing import Literal, NamedTuple, TypeAlias

from larrey.agents.planning.foresight import Pause, clear_at, departures, whole_plan
from larrey.environment import timeline
from larrey.environment.planning_state import PlanningState, VehicleState
from larrey.matchmaking.evacuation.checker import violations
from larrey.matchmaking.evacuation.expected import with_counts_filled_in
from larrey.matchmaking.evacuation.problem import EvacuationProblem
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.matchmaking.results import Part
from larrey.ontology.capacities import cabin_of
from larrey.ontology.profiles import VehicleProfile
from larrey.ontology.records import Vehicle
from larrey.ontology.triage import LIVING, SERIOUS, Triage

Kind: TypeAlias = Literal["ambulances", "bus", "teams", "survival"]
#: For each try, a plan without the measure and one with it.
_Pairs: TypeAlias = Sequence[tuple[Timetable, Timetable]]

_AMBULANCES, _TEAMS, _HOSPITALS = 5, 2, 2
#: More vehicles are at the scene, and more teams at work, after so many minutes.
_LEAD_MINUTES = 15
#: Each try delays each vehicle by up to so many minutes, which is enough to lead the search another way.
_TRIES, _SHIFT_MINUTES = 3, 0.2
#: For each patient and plan. That is fewer than `evacuate` spends, since up to 18 plans are made.
_MESSAGES = {Triage.RED: 55, Triage.YELLOW: 55, Triage.GREEN: 18}


class AdvisedMeasure(Part):
    kind: Kind
    text: str
    hospital: str | None
    #: The gain in expected survivors: the mean of the tries, the least and the greatest, and the mean by colour.
    survivors: float
    low: float
    high: float
    red: float
    yellow: float
    #: By how many minutes a red patient leaves later, on average.
    red_delay: float
    #: For more vehicles: by how many minutes the scene is clear sooner, and how many more get away at all.
    sooner: float | None
    carried: int


class Advice(Part):
    minute: float
    #: The best first.
    options: list[AdvisedMeasure]


class _Measure(NamedTuple):
    kind: Kind
    text: str
    state: PlanningState
    #: Whether anybody waits whom it could help. If not, it needs no plans.
    is_relevant: bool = True
    hospital: str | None = None


def advice(state: PlanningState, titles: dict[str, str], pause: Pause = lambda: None) -> Advice:
    """`titles` has the hospitals' names."""
    state = with_counts_filled_in(state)
    if not state.patients:
        return Advice(minute=state.now, options=[])
    present, options = _plans(state, pause), []
    for measure in _measures(state, present[0], titles):
        options.append(_option(measure, present, _plans(measure.state, pause) if measure.is_relevant else present))
    return Advice(minute=state.now, options=sorted(options, key=lambda each: (-each.survivors, -(each.sooner or 0))))


def _plans(state: PlanningState, pause: Pause) -> list[Timetable]:
    def shifted(vehicle: VehicleState, attempt: int) -> VehicleState:
        minutes = round(Random(f"{vehicle.profile.id} {attempt}").uniform(0, _SHIFT_MINUTES), 2)
        if vehicle.due is not None:
            return replace(vehicle, due=max(state.now, vehicle.due) + minutes)
        return replace(vehicle, free=(vehicle.free if vehicle.load else max(state.now, vehicle.free)) + minutes)

    fleets = ({name: shifted(each, attempt) for name, each in state.vehicles.items()} for attempt in range(_TRIES))
    messages = sum(_MESSAGES[each.triage] for each in state.patients.values())
    return [whole_plan(replace(state, vehicles=each), pause, messages) for each in fleets]


def _measures(state: PlanningState, plan: Timetable, titles: dict[str, str]) -> Iterator[_Measure]:
    world, colours = state.world, {each.triage for each in state.patients.values()}
    due, kind = f"at the scene in {_LEAD_MINUTES} minutes", _usual_ambulance(plan.problem)
    yield _Measure("ambulances", f"{_AMBULANCES} more ambulances, {due}", _with_vehicles(state, kind, _AMBULANCES))
    # Greens delay nobody who is more urgent, so a bus can only help if they are the last to leave.
    are_greens_last = Triage.GREEN in colours and clear_at(plan, Triage.GREEN) in (None, clear_at(plan, *LIVING))
    yield _Measure("bus", f"A bus, {due}", _with_vehicles(state, "PatientBus", 1), are_greens_last)
    for name in _short_of_teams(plan):
        hospital, more = state.hospitals[name], (state.now + _LEAD_MINUTES,) * _TEAMS
        teams = {colour: tuple(sorted((*free, *more))) for colour, free in hospital.teams_free.items()}
        changed = replace(state, hospitals={**state.hospitals, name: replace(hospital, teams_free=teams)})
        text = f"{_TEAMS} more red and {_TEAMS} more yellow teams at {titles[name]}, in {_LEAD_MINUTES} minutes"
        yield _Measure("teams", text, changed, hospital=name)
    if world.scenario.settings.priority != "survival":
        settings = world.scenario.settings.model_copy(update={"priority": "survival"})
        changed = replace(state, world=timeline.altered(world, {"settings": settings}))
        text = "Priority to survival: a yellow may leave before a red"
        yield _Measure("survival", text, changed, colours.issuperset(SERIOUS))


def _usual_ambulance(problem: EvacuationProblem) -> str:
    by_road = (each for name, each in problem.vehicles.items() if name not in problem.aircraft)
    types = Counter(sorted(each.profile.type for each in by_road if each.cabin.stretchers))
    return types.most_common(1)[0][0] if types else "ALSAmbulance"


def _with_vehicles(state: PlanningState, kind: str, count: int) -> PlanningState:
    """They are shared among the places by how many wait there whom they are meant for (highest averages)."""
    cabin = cabin_of(state.world.ontology, Vehicle.model_construct(id=kind, type=kind))
    suited = [each for each in state.patients.values() if (each.triage in SERIOUS) == (cabin.stretchers > 0)]
    waiting = Counter(each.place for each in suited or state.patients.values())
    vehicles, sent = dict(state.vehicles), Counter[str]()
    for number in range(count):
        place = max(sorted(waiting), key=lambda each: waiting[each] / (1 + sent[each]))
        sent[place] += 1
        # No real id begins with a space.
        profile = VehicleProfile(f" {number}", kind, (), state.places[place], 1, has_stretcher=cabin.stretchers > 0)
        vehicles[profile.id] = VehicleState(profile, cabin, state.now + _LEAD_MINUTES)
    return replace(state, vehicles=vehicles)


def _short_of_teams(plan: Timetable) -> list[str]:
    """The hospitals at which fresh teams could do most for their first patients, who may be bound elsewhere so far."""
    problem, curves = plan.problem, plan.problem.settings.simulation.survival

    def gain(name: str, hospital: str) -> float:
        patient, trip = problem.everybody[name], plan.trip_of[name]
        terms, ride = problem.terms(patient), problem.ride(patient.profile.position, hospital, trip.vehicle)
        if hospital not in terms.hospitals or ride == float("inf"):
            return 0
        steadied = ride * terms.vehicles.get(problem.classes[trip.vehicle], 0)
        clock = max(trip.start + ride, problem.now + _LEAD_MINUTES) - steadied + terms.hospitals[hospital]
        return max(0, curves.chance(patient.triage, max(0, clock)) - plan.chances[name])

    def promise(hospital: str) -> float:
        queues = ([name for name in plan.chances if problem.everybody[name].triage is each] for each in SERIOUS)
        return sum(sum(sorted(gain(name, hospital) for name in names)[-_TEAMS:]) for names in queues)

    promises = {name: round(promise(name), 6) for name, each in problem.hospitals.items() if not each.is_diverting}
    return sorted(filter(promises.get, promises), key=lambda name: (-promises[name], name))[:_HOSPITALS]


def _option(measure: _Measure, present: Sequence[Timetable], changed: Sequence[Timetable]) -> AdvisedMeasure:
    own = list(zip(present, changed, strict=True))
    pairs = _bounded(own)
    gains = [new.survivors - old.survivors for old, new in pairs]
    adds_vehicles = measure.kind in ("ambulances", "bus")
    return AdvisedMeasure(
        kind=measure.kind,
        text=measure.text,
        hospital=measure.hospital,
        survivors=_rounded(fmean(gains)),
        low=_rounded(max(0, min(gains))),
        high=_rounded(max(gains)),
        red=_rounded(fmean(_saved(new, Triage.RED) - _saved(old, Triage.RED) for old, new in pairs)),
        yellow=_rounded(fmean(_saved(new, Triage.YELLOW) - _saved(old, Triage.YELLOW) for old, new in pairs)),
        red_delay=_rounded(fmean(_delay_of_reds(old, new) for old, new in pairs), 0),
        sooner=_sooner(own) if adds_vehicles else None,
        carried=max(0, round(fmean(len(new.trip_of) - len(old.trip_of) for old, new in own))) * adds_vehicles,
    )


def _bounded(own: _Pairs) -> _Pairs:
    """The comparison to go by: of each side's own plans, unless one side's plans are better on both sides."""
    at_least = [(old, Timetable(new.problem, old.decisions)) for old, new in own]
    at_most = [(Timetable(old.problem, new.decisions), new) for old, new in own]
    if all(_is_possible(without, new) for without, new in at_most):
        own = min(at_most, own, key=_gain)
    return max(at_least, own, key=_gain)


def _is_possible(without: Timetable, plan: Timetable) -> bool:
    """Whether the red and yellow patients could go without the measure as they do in a plan that was made for it."""
    if without.problem.settings.priority != plan.problem.settings.priority:
        return not violations(without)
    return without.chances.keys() == plan.chances.keys()


def _gain(pairs: _Pairs) -> float:
    return round(sum(new.survivors - old.survivors for old, new in pairs), 6)


def _saved(plan: Timetable, colour: Triage) -> float:
    return sum(chance for name, chance in plan.chances.items() if plan.problem.everybody[name].triage is colour)


def _delay_of_reds(old: Timetable, new: Timetable) -> float:
    both = zip(departures(old, Triage.RED), departures(new, Triage.RED), strict=True)
    return fmean([after - before for before, after in both if before is not None and after is not None] or [0])


def _sooner(pairs: _Pairs) -> float | None:
    """None unless the scene gets clear either way. Vehicles that carry nobody gain nothing."""
    gains = []
    for old, new in pairs:
        before, after = clear_at(old, *LIVING), clear_at(new, *LIVING)
        if before is None or after is None:
            return None
        gains.append((before - after) * any(trips for name, trips in new.trips.items() if name not in old.trips))
    return _rounded(max(0, fmean(gains)), 0)


def _rounded(number: float, digits: int = 2) -> float:
    """Never minus zero."""
    return round(number, digits) + 0.0
