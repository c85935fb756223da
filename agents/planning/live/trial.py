"""What an override would cost: the agents negotiate once without it and once with it, and nothing is ordered."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime

from larrey.agents.planning.live.planner import IncidentPlanner, Round
from larrey.agents.transports.memory import MemoryTransport
from larrey.environment.live.reports import Order, Shipment, Supply
from larrey.environment.live.sharing import Sharing
from larrey.matchmaking.results import Part
from larrey.ontology.triage import LIVING, SERIOUS, Triage


class PlanSummary(Part):
    #: The expected deaths and survivors among the red and yellow patients who have not arrived.
    cost: float
    survivors: float
    #: Those who have none ordered now.
    without_vehicle: dict[Triage, int]
    without_bed: dict[Triage, int]
    #: The sum of priority times minutes over all units sent, and the units that are requested and not sent.
    supply_cost: float
    unmet_units: int
    shipments: list[Shipment]


class TrialAssignment(Part):
    vehicle: str | None = None
    hospital: str | None = None
    eta: float | None = None


class Moved(Part):
    patient: str
    triage: Triage
    before: TrialAssignment
    after: TrialAssignment


class Trial(Part):
    before: PlanSummary
    after: PlanSummary
    moved: list[Moved]
    #: Why the override cannot be kept, if it cannot.
    obstacles: list[str]


async def tried(live: IncidentPlanner, present: Sharing, overridden: Sharing, now: datetime) -> Trial:
    planner, transport = IncidentPlanner(live.builder.copy(), live.engine.protocol), MemoryTransport()
    before, after = [await planner.replan(sharing, now, transport) for sharing in (present, overridden)]
    changed = [name for name, holding in after.holdings.items() if holding != before.holdings.get(name)]
    lapsed = (cause for name, cause in after.lapsed_pins.items() if cause != before.lapsed_pins.get(name))
    return Trial(
        before=_standing(before),
        after=_standing(after),
        moved=[
            Moved(
                patient=name,
                triage=after.facts.casualties[name].record.colour,
                before=_ride(before, name),
                after=_ride(after, name),
            )
            for name in changed
        ],
        obstacles=[*lapsed, *after.supply_conflicts],
    )


def _ride(outcome: Round, patient: str) -> TrialAssignment:
    logged = outcome.facts.casualties[patient].proposal
    orders = [each for each in outcome.news if isinstance(each, Order) and each.patient == patient]
    order = orders[-1] if orders else logged.report if logged else None
    return TrialAssignment(**order.model_dump(include={"vehicle", "hospital", "eta"})) if order else TrialAssignment()


def _standing(outcome: Round) -> PlanSummary:
    facts, patients = outcome.facts, outcome.timetable.problem.everybody
    logged = facts.proposed_supply.report.shipments if facts.proposed_supply else facts.shipments
    shipments: Collection[Shipment] = next(
        (each.shipments for each in outcome.news if isinstance(each, Supply)), logged
    )
    fills = [(fill, each.eta - each.minute) for each in shipments for fill in each.fills]
    waiting = Counter(patients[name].triage for name, held in outcome.holdings.items() if not held.vehicle)
    bedless = Counter(patients[name].triage for name, held in outcome.holdings.items() if not held.hospital)
    survivors = outcome.timetable.survivors
    return PlanSummary(
        cost=round(sum(patients[name].triage in SERIOUS for name in outcome.holdings) - survivors, 3),
        survivors=round(survivors, 3),
        without_vehicle={colour: waiting[colour] for colour in LIVING},
        without_bed={colour: bedless[colour] for colour in LIVING},
        supply_cost=round(sum(fill.priority * fill.quantity * minutes for fill, minutes in fills), 1),
        unmet_units=max(0, sum(each.quantity for each in facts.requests) - sum(fill.quantity for fill, _ in fills)),
        shipments=list(shipments),
    )
