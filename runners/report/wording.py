"""The words and figures that the terminal and the page have in common."""

from itertools import groupby
from typing import NamedTuple

from larrey.environment.world import World
from larrey.matchmaking.plan import Assignment, HospitalLoad, Plan
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import LIVING, Triage
from larrey.runners.report.document import clock, traffic

#: Said of a plan that leaves people waiting.
LATER_TRIPS = (
    "A plan gives each vehicle one patient. `larrey evacuate` plans shared and later trips until the scene is clear."
)


class AssignmentRow(NamedTuple):
    patient: str
    label: str
    triage: Triage
    vehicle: str
    hospital: str
    arrives: str
    reason: str


class LoadRow(NamedTuple):
    hospital: str
    title: str
    by_colour: list[str]
    total: int
    beds: int
    comfortable: int


class Wording:
    def __init__(self, world: World, plan: Plan) -> None:
        self._scenario, self._plan = world.scenario, plan
        self._hospitals = {hospital.id: hospital.title for hospital in self._scenario.hospitals}
        self._names = {patient.id: patient.name for patient in self._scenario.patients}
        self.title = self._scenario.name or "Transport plan"
        living = [each for each in plan.assignments if each.triage in LIVING]
        self.carried = self._rows([each for each in living if each.vehicle])
        self.waiting = self._rows([each for each in living if not each.vehicle])
        staying = self._rows([each for each in plan.assignments if each.triage not in LIVING])
        #: The labels of those who get no transport, by category.
        self.staying = {
            triage: [row.label for row in rows] for triage, rows in groupby(staying, lambda row: row.triage)
        }
        self.without_bed = sum(plan.without_bed.values())
        self.loads = [self._load(load) for load in plan.hospitals if any(load.patients.values())]
        self.idle_hospitals = len(plan.hospitals) - len(self.loads)
        self.beds_are = "assumed beds" if any(load.beds_assumed for load in plan.hospitals) else "free beds"

    @property
    def summary(self) -> str:
        others = "".join(f", {len(labels)} {triage}" for triage, labels in self.staying.items())
        return (
            f"{len(self._plan.assignments)} patients: {len(self.carried)} carried, "
            f"{len(self.waiting) - self.without_bed} waiting for a vehicle, "
            f"{self.without_bed} without a bed{others}."
        )

    @property
    def last_red(self) -> str | None:
        """When the last red patient arrives, if all of them are on their way."""
        reds = [each.eta for each in self._plan.assignments if each.triage is Triage.RED]
        return self._time(max(eta or 0 for eta in reds)) if reds and None not in reds else None

    @property
    def negotiation(self) -> str:
        plan = self._plan
        how = f"Protocol {plan.protocol} over {plan.transport}: {traffic(plan.messages)}"
        return f"Cost {plan.cost:,.1f} ({plan.objective}). {how}{self._distance}"

    @property
    def _distance(self) -> str:
        optimum, gap = self._plan.optimum, self._plan.gap
        if optimum is None:
            return ""
        if not optimum.same_left_out:
            return f" The solver's plan leaves out other numbers of patients, at a cost of {optimum.cost:,.1f}."
        if gap is None:
            return " Time ran out before the solver had a bound."
        if optimum.proven:
            return f" That is {gap:.2%} above the proven optimum." if gap else " That is the proven optimum."
        return f" Time ran out: that is at most {gap:.2%} above the optimum, which is at least {optimum.bound:,.1f}."

    @property
    def events(self) -> list[str]:
        """What came after the start, and what each cost."""
        joins = [join.messages for join in self._plan.joins]
        lines = [f"Found later: {len(joins)}, at {sum(joins) / len(joins):.0f} messages each."] if joins else []
        for change in self._plan.changes:
            redirected = (
                f"changed orders for {', '.join(change.redirected)}" if change.redirected else "no order changed"
            )
            what = f"{self._time(change.minute)}, {change.event.replace('_', ' ')}"
            lines.append(f"{what}: {change.messages} messages, {redirected}.")
        return lines

    def _rows(self, assignments: list[Assignment]) -> list[AssignmentRow]:
        ordered = sorted(
            assignments, key=lambda each: (list(Triage).index(each.triage), bool(each.hospital), each.eta or 0)
        )
        return [
            AssignmentRow(
                each.patient,
                " ".join(filter(None, (each.patient, self._names[each.patient]))),
                each.triage,
                each.vehicle or "-",
                self._hospitals.get(each.hospital or "", "-"),
                "-" if each.eta is None else ("~" if each.estimated else "") + self._time(each.eta),
                each.reason,
            )
            for each in ordered
        ]

    def _time(self, minute: float) -> str:
        return clock(self._scenario, minute)

    def _load(self, load: HospitalLoad) -> LoadRow:
        by_colour = [
            f"{load.patients[colour]}" + ("" if SHARED_WARD in load.beds else f" of {load.beds[colour]}")
            for colour in LIVING
        ]
        total, beds = sum(load.patients.values()), sum(load.beds.values())
        return LoadRow(load.hospital, self._hospitals[load.hospital], by_colour, total, beds, load.comfortable)
