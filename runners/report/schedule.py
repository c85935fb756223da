"""A schedule in words and tables."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from larrey.environment.agenda import Activity, Move, Task, Trip, by_actor
from larrey.environment.world import World
from larrey.matchmaking.scheduling.schedule import Schedule, Team
from larrey.runners.report.document import KeyFigure, Plot, ReportDocument, Section, Sheet, clock, traffic
from larrey.runners.report.gantt import site_chart, vehicle_chart


def schedule_document(world: World, schedule: Schedule) -> ReportDocument:
    words = _Words(world, schedule)
    lasts = (("last red", schedule.last.red), ("last yellow", schedule.last.yellow), ("last of all", schedule.last.any))
    figures = [KeyFigure(f"{name} arrives", words.time(minute)) for name, minute in lasts if minute is not None]
    figures.append(KeyFigure("not carried", str(len(schedule.left_out)), bool(schedule.left_out)))
    sites = dict.fromkeys(task.site for task in schedule.tasks if task.by in world.responders)
    trips = partial(vehicle_chart, schedule.trips, schedule.moves, schedule.triage)
    charts = [Plot("Each vehicle's trips over time", trips)] if schedule.trips else []
    charts += [
        Plot(
            f"The responders' tasks at {words.place(site)}",
            partial(site_chart, schedule, world.responders, site, words.place(site)),
        )
        for site in sorted(sites)
    ]
    left_out = [(each.patient, each.triage, each.reason) for each in schedule.left_out]
    sections = [
        Section("Not carried", [Sheet(("Patient", "Triage", "Why"), left_out)] if left_out else []),
        Section("Gantt charts", charts),
        Section("Run sheets", list(words.run_sheets())),
        Section("Arrivals at hospital", list(words.arrivals())),
        Section("Task lists", [words.task_list(team) for team in schedule.teams]),
    ]
    return ReportDocument(world.scenario.name or "Schedule", figures, sections, schedule.warnings, list(words.footer()))


class _Words:
    def __init__(self, world: World, schedule: Schedule) -> None:
        self._world, self._schedule = world, schedule
        self.time = partial(clock, world.scenario)
        activities: list[Activity] = [*schedule.moves, *schedule.trips]
        self._lists = by_actor([*activities, *(each for each in schedule.tasks if each.by in world.responders)])

    def place(self, name: str) -> str:
        return self._world.pickup_places[name].title

    def _patient(self, name: str) -> str:
        return f"{name} ({self._schedule.triage[name]})"

    def run_sheets(self) -> Iterator[Sheet]:
        for vehicle in sorted(self._lists.keys() - self._world.responders, key=lambda name: (len(name), name)):
            activities = self._lists[vehicle]
            yield Sheet(("Leaves", "Arrives", "To", "With"), [self._leg(each) for each in activities], title=vehicle)

    def _leg(self, leg: Activity) -> tuple[str, ...]:
        if isinstance(leg, Trip):
            return (
                self.time(leg.start),
                self.time(leg.end),
                self.place(leg.hospital),
                ", ".join(map(self._patient, leg.patients)),
            )
        return self.time(leg.start), self.time(leg.end), self.place(leg.site), ""

    def arrivals(self) -> Iterator[Sheet]:
        rows, injuries = defaultdict(list), {each.id: each.injuries for each in self._world.scenario.patients}
        for trip in sorted(self._schedule.trips, key=lambda each: each.end):
            for name in trip.patients:
                hurt = ", ".join(injuries[name]).replace("_", " ")
                rows[trip.hospital].append(
                    (self.time(trip.end), self._patient(name), hurt, trip.vehicle, self.place(trip.site))
                )
        for hospital in (each for each in self._world.hospitals if each in rows):
            title = f"{self.place(hospital)}: {len(rows[hospital])} patients"
            yield Sheet(("Arrives", "Patient", "Injuries", "In", "From"), rows[hospital], title=title)

    def task_list(self, team: Team) -> Sheet:
        rows = [
            (name, self.time(each.start), self.time(each.end), *self._what(each))
            for name in team.responders
            for each in self._lists.get(name, ())
        ]
        kind = f" ({self._world.ontology.label(team.vehicle_type)})" if team.vehicle_type else ""
        title = f"{team.vehicle or team.responders[0]}{kind}: {', then '.join(map(self.place, team.sites))}"
        return Sheet(("Who", "From", "Until", "Task", "Patient", "Where"), rows, title=title)

    def _what(self, activity: Activity) -> tuple[str, str, str]:
        if isinstance(activity, Task):
            return activity.kind.replace("_", " "), self._patient(activity.patient), activity.zone or ""
        assert isinstance(activity, Move)
        return "go", "", self.place(activity.site)

    def footer(self) -> Iterator[str]:
        schedule = self._schedule
        for each in schedule.reschedules:
            yield f"{self.time(each.minute)}, {'; '.join(each.causes)}: {len(each.changed)} lists changed."
        for name, minute in schedule.last if schedule.bound else ():
            if minute and (bound := getattr(schedule.bound, name)):
                gap = f"the best cannot beat {bound:.1f}, a gap of {minute / bound - 1:.1%}"
                verdict = "cannot be bettered" if minute <= bound + 1e-5 else gap
                yield f"Last {'of all' if name == 'any' else name}: minute {minute:.1f}; {verdict}."
        yield f"Method {schedule.method}, checked rule by rule. Over {schedule.transport}: {traffic(schedule.messages)}"
