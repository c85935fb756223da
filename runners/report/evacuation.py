"""An evacuation in words and tables."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from larrey.environment.world import World
from larrey.matchmaking.evacuation.result import CareAssignment, Evacuation
from larrey.ontology.triage import LIVING, SERIOUS, Triage
from larrey.runners.report.document import KeyFigure, LegendEntry, Plot, ReportDocument, Section, Sheet, clock, traffic
from larrey.runners.report.gantt import vehicle_chart
from larrey.runners.report.ward_load import load_chart, ward_loads
from larrey.runners.report.wording import Wording

#: So many fit into a terminal of 80 columns.
_MOST_PERIODS = 5
_MOST_LATE_SHOWN = 15
_LEGEND = (
    *(LegendEntry(f"line {colour}", f"{colour} to hospital") for colour in LIVING),
    LegendEntry("line approach", "to the scene"),
    LegendEntry("line straight", "by air, or estimated"),
    LegendEntry("hospital", "hospital", "H"),
    LegendEntry("station", "vehicles"),
)


def evacuation_document(world: World, evacuation: Evacuation) -> ReportDocument:
    """What needs a decision comes first, and the long lists last."""
    words = _Words(world, evacuation)
    sections = [words.left(), words.late(), words.teams(), words.beds(), words.trips(), words.reasons()]
    title, footer = world.scenario.name or "Evacuation", list(words.footer())
    return ReportDocument(title, list(words.figures()), sections, evacuation.warnings, footer, _LEGEND)


class _Words:
    def __init__(self, world: World, evacuation: Evacuation) -> None:
        self._world, self._evacuation, self._plan = world, evacuation, Wording(world, evacuation)
        self._time = partial(clock, world.scenario)
        self._axis = f"minutes from {self._time(0)}" if world.scenario.start else "minute"
        self._titles = {name: place.title for name, place in world.pickup_places.items()}
        self._names = {each.id: each.name for each in world.scenario.patients}
        self._colours = {each.patient: each.triage for each in evacuation.assignments}
        living = (each for each in evacuation.assignments if each.triage in LIVING)
        self._living = sorted(living, key=lambda each: (LIVING.index(each.triage), each.eta or 0))
        self._carried = [each for each in self._living if each.vehicle]
        self._left = [each for each in self._living if not each.vehicle]
        self._late = sorted(
            (each for each in self._carried if each.late),
            key=lambda each: (LIVING.index(each.triage), -(each.late or 0)),
        )
        self._serious = sum(each.triage in SERIOUS for each in self._living)

    def figures(self) -> Iterator[KeyFigure]:
        evacuation, reds = self._evacuation, [each.care for each in self._living if each.triage is Triage.RED]
        if self._serious:
            yield KeyFigure("expected survivors, red and yellow", f"{evacuation.survivors:.1f} of {self._serious}")
        if reds and None not in reds:
            yield KeyFigure("last red in care", self._time(max(each or 0 for each in reds)))
        if evacuation.trips:
            yield KeyFigure("last arrival", self._time(max(trip.end for trip in evacuation.trips)))
        over = sum(each.over_capacity for each in evacuation.hospitals)
        yield KeyFigure("late", str(len(self._late)), bool(self._late))
        for label, number in (("over capacity", over), ("left on scene", len(self._left))):
            if number:
                yield KeyFigure(label, str(number), is_alarming=True)

    def left(self) -> Section:
        alike = defaultdict[tuple[Triage, str, str], list[str]](list)
        for each in self._left:
            alike[each.triage, self._titles.get(each.hospital or "", "-"), each.reason].append(self._who(each)[0])
        rows = [(colour, str(len(names)), bed, why, ", ".join(names)) for (colour, bed, why), names in alike.items()]
        sheet = Sheet(("Triage", "Number", "Bed at", "Why", "Patients"), rows, ("Number",))
        is_guess = self._world.assumed_beds and any(each.hospital is None for each in self._left)
        hint = "Free beds are assumed: give them with --beds, or raise --surge or catchment_km." if is_guess else ""
        return Section("Left on scene", [sheet] if rows else [], hint)

    def late(self) -> Section:
        trips = {name: trip for trip in self._evacuation.trips for name in trip.patients}
        rows, shown = [], self._late[:_MOST_LATE_SHOWN]
        for each in shown:
            trip, found = trips[each.patient], self._world.patients[each.patient].found
            minutes = (trip.start - found, trip.end - trip.start, max(1, each.late or 0))
            rows.append((*self._who(each), self._arrives(each), *(f"{value:.0f} min" for value in minutes)))
        figures, more = ("Arrives", "On scene", "Ride", "Late by"), len(self._late) - len(shown)
        sheet = Sheet(("Patient", "Triage", *figures), rows, figures, row_choices=[each.patient for each in shown])
        hint = "Past the time limit from being found to reaching hospital."
        return Section("Late", [sheet] if rows else [], hint + (f" {more} more are not listed here." if more else ""))

    def teams(self) -> Section:
        loads = ward_loads(self._evacuation, self._world.scenario.settings.care_minutes)
        serious = [each for each in self._carried if each.triage in SERIOUS]
        first = int(min((each.eta or 0 for each in serious), default=0)) // 15 * 15
        last = int(max((each.care or each.eta or 0 for each in serious), default=0))
        period = 15 * ((last - first) // (15 * _MOST_PERIODS) + 1)
        starts, rows = range(first, last + 1, period), []
        for (hospital, colour), load in loads.items():
            peaks = (load.peak(start, start + period) for start in starts)
            cells = (f"{each.in_care}+{each.waiting}" if each.waiting else str(each.in_care or "-") for each in peaks)
            wait = "no team" if load.longest_wait is None else f"{load.longest_wait:.0f} min"
            rows.append((self._titles[hospital], colour, str(load.teams), *cells, wait))
        figures = ("Teams", *map(self._time, starts), "Longest wait")
        chart = Plot(
            "Each hospital's patients in care and waiting", partial(load_chart, loads, self._titles, self._axis)
        )
        return Section(
            "Hospital teams",
            [chart, Sheet(("Hospital", "Triage", *figures), rows, figures)] if rows else [],
            f"The table gives in care + waiting, at the fullest moment of the {period} min from each time.",
        )

    def beds(self) -> Section:
        over, plan = {each.hospital: each.over_capacity for each in self._evacuation.hospitals}, self._plan
        rows = [
            (each.title, *each.by_colour, f"{each.total} of {each.beds}", str(over[each.hospital] or "-"))
            for each in plan.loads
        ]
        figures = ("Red", "Yellow", "Green", "All", "Without a bed")
        idle = f" Hospitals that get nobody: {plan.idle_hospitals}." if plan.idle_hospitals else ""
        sheets = [Sheet(("Hospital", *figures), rows, figures)] if rows else []
        return Section("Hospital beds", sheets, f"Patients, of {plan.beds_are}.{idle}")

    def trips(self) -> Section:
        evacuation, rows, last = self._evacuation, [], None
        for trip in sorted(evacuation.trips, key=lambda each: (len(each.vehicle), each.vehicle)):
            aboard = ((colour, [each for each in trip.patients if self._colours[each] is colour]) for colour in LIVING)
            rows.append(
                (
                    "" if trip.vehicle == last else trip.vehicle,
                    self._time(trip.start),
                    self._titles.get(trip.site, trip.site),
                    self._time(trip.end),
                    self._titles[trip.hospital],
                    "; ".join(f"{colour} {', '.join(names)}" for colour, names in aboard if names),
                )
            )
            last = trip.vehicle
        chart = partial(vehicle_chart, evacuation.trips, evacuation.moves, self._colours, self._axis)
        sheet = Sheet(("Vehicle", "Leaves", "From", "Arrives", "At", "With"), rows, ("Leaves", "Arrives"))
        return Section("Trips by vehicle", [Plot("Each vehicle's trips over time", chart), sheet] if rows else [])

    def reasons(self) -> Section:
        rows = [
            (
                *self._who(each),
                self._titles[each.hospital or ""],
                self._arrives(each),
                "-" if each.care is None else self._time(each.care),
                each.reason,
            )
            for each in self._carried
        ]
        headers, names = (
            ("Patient", "Triage", "Hospital", "Arrives", "Care", "Why"),
            [each.patient for each in self._carried],
        )
        hint = "Better and worse count the minutes until the right care, less part of a ride in the right vehicle."
        hint += " ~ marks an estimate." if any(each.estimated for each in self._carried) else ""
        sheets = [Sheet(headers, rows, ("Arrives", "Care"), row_choices=names)] if rows else []
        return Section("Who goes where, and why", sheets, hint)

    def footer(self) -> Iterator[str]:
        evacuation = self._evacuation
        for triage, labels in self._plan.staying.items():
            yield f"{triage.as_state.capitalize()}, no transport: {', '.join(labels)}"
        yield from self._plan.events
        messages = f"Over {evacuation.transport}: {traffic(evacuation.messages)}"
        yield f"Protocol {evacuation.protocol}, checked rule by rule. {messages}"
        yield (
            f"Carried: {len(self._carried)} of {len(self._living)}. Trips: {len(evacuation.trips)}. "
            f"Expected survivors: {evacuation.survivors:.2f} of {self._serious} red and yellow.{self._distance()}"
        )

    def _distance(self) -> str:
        best, gap = self._evacuation.optimum, self._evacuation.gap
        if best is None or gap is None:
            return ""
        knowing = ", which knows from the start who will be found" if self._evacuation.joins else ""
        if best.proven:
            return f" That is {f'{gap:.2%} below' if gap else 'as many as in'} the best plan{knowing}."
        return f" That is at most {gap:.2%} below the best plan{knowing}: none has more than {best.most_survivors:.2f}."

    def _who(self, assignment: CareAssignment) -> tuple[str, Triage]:
        return " ".join(filter(None, (assignment.patient, self._names[assignment.patient]))), assignment.triage

    def _arrives(self, assignment: CareAssignment) -> str:
        return ("~" if assignment.estimated else "") + self._time(assignment.eta or 0)
