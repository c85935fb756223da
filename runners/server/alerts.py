"""What needs a decision, the most pressing first. No alert holds personal data."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from types import MappingProxyType
from typing import Literal, NamedTuple

from larrey.agents.planning.live.concerns import Concerns
from larrey.agents.planning.live.planner import Round
from larrey.agents.runtime.messages import id_of, role_of
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.conflicts import conflicts
from larrey.environment.live.facts import Facts
from larrey.environment.live.sharing import Sharing
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.errors import some
from larrey.ontology.records import SHARED_WARD
from larrey.ontology.triage import LIVING, SERIOUS, Triage
from larrey.runners.server.care_alerts import shortfalls
from larrey.runners.server.lines import Ways
from larrey.runners.server.notices import undelivered
from larrey.runners.server.place_alerts import doubts
from larrey.runners.server.record_alerts import disagreements
from larrey.runners.server.supply_alerts import contested_stock
from larrey.runners.server.views import View

SILENCE, UNANSWERED = timedelta(seconds=30), timedelta(seconds=60)
#: Beds are running out when no more than this many are left for a colour, over all hospitals.
_FEW_BEDS = 2
_MOST_LISTED = 50


class ConsoleAlert(NamedTuple):
    id: str
    level: Literal["critical", "warning"]
    text: str
    patients: tuple[str, ...] = ()
    #: For a conflict of tags, what is needed to settle it.
    conflict: View | None = None


class Health(NamedTuple):
    """What the server knows beyond the log."""

    outcome: Round | None = None
    failures: tuple[str, ...] = ()
    unreachable: tuple[str, ...] = ()
    ways: Ways = MappingProxyType({})
    concerns: Concerns = Concerns()


def alerts(sharing: Sharing, hospitals: Mapping[str, View], health: Health, now: datetime) -> list[ConsoleAlert]:
    facts = sharing.facts
    found = [ConsoleAlert(f"failure-{number}", "critical", text) for number, text in enumerate(health.failures)]
    of_places = doubts(sharing, health.outcome.timetable.problem.vehicles if health.outcome else {}, now)
    found += [ConsoleAlert(name, level, text, tuple(tags[:_MOST_LISTED])) for name, level, text, tags in of_places]
    if facts.is_open:
        found += [
            *(ConsoleAlert(*each[:3], _by_urgency(facts, each[3])) for each in shortfalls(facts, health.concerns)),
            *_of_patients(facts, health.outcome.timetable if health.outcome else None),
            *_of_beds(hospitals),
            *_of_cap(facts, now),
            *_of_orders(facts, now),
            *_of_silence(sharing, health, now),
        ]
        found += [ConsoleAlert(*each) for each in disagreements(facts)]
        if health.outcome:
            found += _of_pins(health.outcome)
            found += [ConsoleAlert(*each) for each in contested_stock(facts, health.outcome.world, facts.minute(now))]
    for each in sorted(conflicts(facts), key=lambda each: not each.is_urgent)[:_MOST_LISTED]:
        doubt = "may be on two people" if each.kind == "one tag" else "may be on one person"
        text = f"{' and '.join(each.tags)} {doubt}: {each.sign}."
        alert = ConsoleAlert(f"conflict-{each.id}", "warning", text, each.tags, each._asdict())
        found.append(alert._replace(level="critical") if each.is_urgent else alert)
    return sorted(found, key=lambda each: each.level != "critical")


def _counted(names: list[str], one: str, many: str) -> str:
    return f"{len(names)} {one if len(names) == 1 else many}"


def _title(facts: Facts, party: str) -> str:
    """A place goes by its name, and a vehicle by its call sign."""
    place = None if role_of(party) == "vehicle" else facts.places.get(id_of(party))
    return place.title if place else id_of(party)


def _by_urgency(facts: Facts, names: Iterable[str]) -> tuple[str, ...]:
    """The most urgent, as many as an alert lists."""

    def rank(name: str) -> int:
        colour = facts.casualties[name].record.colour
        return LIVING.index(colour) if colour in LIVING else len(LIVING)

    return tuple(sorted(dict.fromkeys(names), key=rank)[:_MOST_LISTED])


def _groups_of(facts: Facts, casualty: Casualty, is_left_out: bool, is_next: bool) -> Iterator[str]:
    colour, agreed = casualty.record.colour, casualty.proposal and casualty.proposal.report
    is_kept_back = casualty.is_trapped or (facts.is_held and casualty.stage in ON_SCENE)
    if casualty.is_trapped and agreed and agreed.vehicle:
        yield "pinned-trapped"
    if is_left_out:
        yield from ["red-held"] if colour is Triage.RED else []
    elif colour in LIVING and agreed and not agreed.hospital:
        yield "no-bed"
    elif colour is Triage.RED and agreed and (not (agreed.vehicle or is_next) or is_kept_back):
        yield "red-trapped" if casualty.is_trapped else "red-waiting"
    elif colour not in LIVING and colour is not Triage.BLACK:
        yield "to-triage"
    if casualty.proposal is not casualty.order and not facts.is_held:
        yield "to-approve"
    if facts.point_of(casualty) is None:
        yield "no-position"


def _about_to_be_named(facts: Facts, timetable: Timetable) -> set[str]:
    """Those for whom a vehicle has been sent, though its crew is not told yet whom it takes."""
    trips = timetable.decisions.trips
    return {tag for name in facts.standing_by if trips.get(name) for tag in trips[name][0].patients}


def _of_patients(facts: Facts, timetable: Timetable | None) -> Iterator[ConsoleAlert]:
    groups, held = defaultdict(list), timetable.problem.state.held if timetable else {}
    next_up = _about_to_be_named(facts, timetable) if timetable else set()
    for name, casualty in facts.casualties.items():
        for group in _groups_of(facts, casualty, name in held, name in next_up) if casualty.is_underway else ():
            groups[group].append(name)
    if timetable and (unconfirmed := timetable.problem.unconfirmed):
        serious = (name for name, each in timetable.problem.everybody.items() if each.triage in SERIOUS)
        found = (name for name in serious if name in facts.casualties)
        groups["unconfirmed"] = [name for name in found if timetable.hospital_of(name) in unconfirmed]
    last_resort = "as a last resort to a place that is not known to take emergencies"
    waits = "while transport is held" if facts.is_held else "for a vehicle"
    for group, one, many in (
        ("red-waiting", f"red patient waits {waits}", f"red patients wait {waits}"),
        ("red-held", "red patient waits while transport is held", "red patients wait while transport is held"),
        ("red-trapped", "red patient is trapped", "red patients are trapped"),
        (
            "pinned-trapped",
            "trapped patient keeps a pinned vehicle waiting",
            "trapped patients keep a pinned vehicle waiting",
        ),
        ("no-bed", "patient has no bed", "patients have no bed"),
        ("unconfirmed", f"patient goes {last_resort}", f"patients go {last_resort}"),
        ("to-approve", "order waits for approval", "orders wait for approval"),
        ("to-triage", "patient needs triage or reassessment", "patients need triage or reassessment"),
        ("no-position", "patient has no position", "patients have no position"),
    ):
        if names := groups[group]:
            is_critical = group in ("red-waiting", "red-held", "no-bed", "unconfirmed", "to-approve")
            yield ConsoleAlert(
                group,
                "critical" if is_critical else "warning",
                f"{_counted(names, one, many)}.",
                _by_urgency(facts, names),
            )
    if facts.proposed_supply:
        yield ConsoleAlert("supply-to-approve", "critical", "Shipments from the depots wait for approval.")


def _of_beds(hospitals: Mapping[str, View]) -> Iterator[ConsoleAlert]:
    receiving = [each["left"] for each in hospitals.values() if not each["diverting"]]
    left = {ward: sum(max(0, each.get(ward, 0)) for each in receiving) for ward in (*LIVING, SHARED_WARD)}
    shared, is_by_colour = left.pop(SHARED_WARD), any(SHARED_WARD not in each for each in receiving)
    short = [f"{beds} {colour}" for colour, beds in left.items() if beds + shared <= _FEW_BEDS]
    if hospitals and short:
        short = (short if is_by_colour else []) + [f"{shared} for any colour"] * (shared > 0 or not is_by_colour)
        yield ConsoleAlert("beds", "warning", f"Beds are running out: {some(short)} left in all hospitals together.")
    over = {
        each.get("name") or name: -sum(min(0, n) for n in each["left"].values()) for name, each in hospitals.items()
    }
    if listed := [f"{title} by {number}" for title, number in over.items() if number]:
        yield ConsoleAlert(
            "overbooked", "critical", f"More patients are expected than there are free beds: {some(listed)}."
        )


def _of_cap(facts: Facts, now: datetime) -> Iterator[ConsoleAlert]:
    """That an alert has run out says nothing once there are patients."""
    for last in facts.alerts[-1:]:
        if last.type == "cancel" or last.all_clear:
            news = "has been cancelled" if last.type == "cancel" else "gives the all-clear"
            yield ConsoleAlert(
                "alert-withdrawn", "warning", f"The CAP alert {news}. Close the incident when its work is done."
            )
        elif last.expires and last.expires <= now and not facts.casualties:
            yield ConsoleAlert(
                "alert-expired", "warning", f"The CAP alert expired at {facts.local(last.expires):%Y-%m-%d %H:%M}."
            )


def _of_orders(facts: Facts, now: datetime) -> Iterator[ConsoleAlert]:
    unanswered = defaultdict(list)
    for name, casualty in facts.casualties.items():
        for party, call in casualty.calls.items():
            is_late = not call.acknowledged and now - call.at > UNANSWERED
            if is_late and (casualty.is_underway or role_of(party) == "vehicle"):
                unanswered[party].append(name)
    for role in ("vehicle", "hospital"):
        if parties := [party for party in unanswered if role_of(party) == role]:
            patients = _by_urgency(facts, (name for party in parties for name in unanswered[party]))
            names = some(_title(facts, party) for party in parties)
            yield ConsoleAlert(f"unanswered-{role}", "warning", f"Not acknowledged by {names}.", patients)
    if untold := {_title(facts, party) for party in undelivered(facts)}:
        yield ConsoleAlert("undelivered", "warning", f"No notice could be sent to {some(sorted(untold))}.")


def silent(sharing: Sharing, now: datetime) -> list[str]:
    units = dict.fromkeys((*sharing.facts.responders, *sharing.facts.vehicles))
    return [name for name in units if (since := sharing.silent_since(name)) and now - since > SILENCE]


def _of_silence(sharing: Sharing, health: Health, now: datetime) -> Iterator[ConsoleAlert]:
    if names := silent(sharing, now):
        yield ConsoleAlert("silent", "critical", f"Silent for more than {SILENCE.seconds} s: {some(names)}.")
    if health.unreachable:
        hosted = some(_title(sharing.facts, party) for party in health.unreachable)
        text = f"Out of reach, so booked on their last figures: the agents of {hosted}."
        yield ConsoleAlert("unreachable", "warning", text)


def _of_pins(outcome: Round) -> Iterator[ConsoleAlert]:
    if names := list(outcome.lapsed_pins):
        yield ConsoleAlert(
            "lapsed",
            "warning",
            f"{_counted(names, 'pin', 'pins')} cannot be kept now.",
            _by_urgency(outcome.facts, names),
        )
    for number, cause in enumerate(outcome.supply_conflicts):
        yield ConsoleAlert(f"supply-pin-{number}", "warning", f"The depots' pins are set aside: {cause}.")
