"""An incident as each role may see it: sections of things by id, so that an update need hold only what changed."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from larrey.environment.agenda import Activity, actor
from larrey.environment.live.beds import bed_of, wards_of
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.reports import Role
from larrey.environment.live.sharing import Sharing
from larrey.environment.storage.tokens import TokenRights
from larrey.ontology.chart import Stage
from larrey.ontology.triage import Triage
from larrey.runners.report.basemap import packed
from larrey.runners.server import loading, views
from larrey.runners.server.alerts import Health, alerts, silent
from larrey.runners.server.found_sites import found_sites
from larrey.runners.server.lines import Line
from larrey.runners.server.views import View

Sections: TypeAlias = dict[str, Mapping[str, Any]]
_NEXT_TASKS = 6


@dataclass
class Sketches:
    """Views from the last picture, with what each was made from. An unchanged thing keeps the very same view."""

    patients: dict[str, tuple[Casualty, object, View, View]] = field(default_factory=dict)
    triaged: dict[str, tuple[Casualty, View]] = field(default_factory=dict)
    underway: dict[str, View] = field(default_factory=dict)
    routes: dict[str, tuple[tuple[Line, Line], View]] = field(default_factory=dict)
    activities: Sequence[Activity] = ()
    tasks: dict[str, list[View]] = field(default_factory=dict)


class Picture:
    def __init__(
        self, sharing: Sharing, now: datetime, health: Health, activities: Sequence[Activity], sketches: Sketches
    ) -> None:
        self._sharing, self._facts, self._now = sharing, sharing.facts, now
        self._health, self._activities, self._sketches = health, activities, sketches

    def for_(self, grant: TokenRights, unit: str | None = None) -> Sections:
        """`unit` is the vehicle or responder whose orders a field device shows."""
        if grant.role is Role.HOSPITAL:
            return self._of_hospital(grant.speaks_for or "")
        if grant.role is Role.RESPONDER or (unit is not None and grant.role is Role.COMMANDER):
            return self._of_unit((grant.role is Role.RESPONDER and grant.speaks_for) or unit or "")
        return self._whole if grant.role is Role.COMMANDER else self._impersonal

    def _of_hospital(self, name: str) -> Sections:
        patients = {}
        for tag in self._called[f"hospital/{name}"]:
            view, casualty = self._patients[tag], self._facts.casualties[tag]
            if name in (casualty.destination, _awaits_transfer_in(casualty)):
                patients[tag] = view
            else:
                party = f"hospital/{name}"
                patients[tag] = {"id": tag, "triage": view["triage"], "calls": {party: view["calls"][party]}}
        hospitals = {name: self._hospitals[name]} if name in self._hospitals else {}
        return {"incident": self._incident, "hospitals": hospitals, "directory": self._directory, "patients": patients}

    def _of_unit(self, name: str) -> Sections:
        tasks, casualties = self._tasks.get(name, []), self._facts.casualties
        own = [
            tag
            for tag in self._called[f"vehicle/{name}"]
            if casualties[tag].is_underway or not casualties[tag].hospital
        ]
        tags = [*own, *(tag for task in tasks for tag in task.get("patients", ()) if tag in casualties)]
        return self._for_the_field | {
            "unit": {"id": name, "in_service": self._sharing.is_in_service(name), "stand_by": self._stand_by.get(name)},
            "patients": {tag: self._patients[tag] for tag in tags},
            "routes": {tag: self._routes[tag] for tag in own if tag in self._routes},
            "tasks": {name: tasks},
        }

    @cached_property
    def _for_the_field(self) -> Sections:
        facts = self._facts
        units = {name: {"kind": "responder", "name": each.name} for name, each in facts.responders.items()}
        units |= {name: {"kind": "vehicle", "name": each.name} for name, each in facts.vehicles.items()}
        outcome = self._health.outcome
        timetable = outcome.timetable if outcome and facts.is_open else None
        self._sketches.underway = loading.underway(self._sharing, timetable, self._sketches.underway)
        return {
            "incident": self._incident,
            "sites": self._records("site"),
            "found_sites": found_sites(facts, outcome, (*ON_SCENE, Stage.LOADED)),
            "estimates": self._estimates,
            "hospitals": self._directory,
            "units": units,
            "fleet": loading.fleet(self._sharing, timetable, self._now),
            "underway": self._sketches.underway,
            "triaged": self._triaged(),
            "tag_stock": {
                name: {"triage": each.triage, "tags": each.tags} for name, each in facts.reports("tag_stock").items()
            },
        }

    @cached_property
    def _directory(self) -> dict[str, View]:
        hospitals = self._facts.hospitals
        return {
            name: each.model_dump(include={"id", "name", "lat", "lon"})
            | {"diverting": self._sharing.is_diverting(name)}
            for name, each in hospitals.items()
        }

    def _triaged(self) -> dict[str, View]:
        known, casualties = self._sketches.triaged, self._facts.casualties
        for tag, casualty in casualties.items():
            if tag not in known or known[tag][0] is not casualty:
                known[tag] = casualty, views.triaged_view(self._facts, casualty)
        return {tag: known[tag][1] for tag, each in casualties.items() if each.stage is not Stage.MERGED}

    @cached_property
    def _impersonal(self) -> Sections:
        whole = self._whole
        return whole | {
            "patients": {tag: self._sketches.patients[tag][3] for tag in whole["patients"]},
            "responders": {name: each | {"name": None} for name, each in whole["responders"].items()},
            "contacts": {},
        }

    @cached_property
    def _whole(self) -> Sections:
        facts, proposed = self._facts, self._facts.proposed_supply
        return {
            "incident": self._incident,
            "alerts": {
                "all": [each._asdict() for each in alerts(self._sharing, self._hospitals, self._health, self._now)]
            },
            "patients": self._patients,
            "routes": self._routes,
            "hospitals": self._hospitals,
            "depots": {
                name: each.model_dump(exclude_none=True) for name, each in facts.depots(facts.shipments).items()
            },
            **{f"{kind}s": self._records(kind) for kind in ("site", "closure", "reader")},
            "found_sites": found_sites(facts, self._health.outcome),
            "estimates": self._estimates,
            **self._units(),
            "contacts": {party: each.model_dump()["channels"] for party, each in facts.reports("contact").items()},
            "supply": {
                "requests": [each.model_dump(exclude={"name"}) for each in facts.requests],
                "pins": [each.model_dump(exclude={"kind"}) for each in facts.supply_pins],
                "shipments": [views.shipment_view(facts, each) for each in facts.shipments],
                "proposal": proposed and proposed.id,
                "proposed": [views.shipment_view(facts, each) for each in proposed.report.shipments]
                if proposed
                else [],
            },
        }

    @cached_property
    def _incident(self) -> View:
        return views.incident_view(self._facts)

    @cached_property
    def _estimates(self) -> dict[str, View]:
        return {
            site: estimate.model_dump(exclude={"kind"}, exclude_none=True) | {"at": views.stamp(self._facts, at)}
            for site, (at, estimate) in self._facts.estimates.items()
        }

    def _records(self, kind: str) -> View:
        return {name: each.model_dump(exclude_none=True) for name, each in self._facts.records(kind).items()}

    @cached_property
    def _patients(self) -> dict[str, View]:
        facts, known = self._facts, self._sketches.patients
        for tag, casualty in facts.casualties.items():
            trip = views.with_trip({}, self._sharing, casualty, self._now)
            site = facts.places.get(facts.site_of(casualty) or "")
            referral = self._health.concerns.referrals.get(tag) if casualty.arrived else None
            whereabouts = facts.located.get(tag), site, facts.area, trip, facts.is_open, referral
            if tag not in known or known[tag][0] is not casualty or known[tag][1] != whereabouts:
                view = views.with_trip(views.patient_view(facts, casualty), self._sharing, casualty, self._now)
                view |= {"referral": referral._asdict()} if referral else {}
                known[tag] = casualty, whereabouts, view, views.impersonal(view)
        return {tag: known[tag][2] for tag in facts.casualties}

    @cached_property
    def _called(self) -> defaultdict[str, list[str]]:
        """By party, its patients, and those whose cancellation it has not acknowledged."""
        called = defaultdict(list)
        for tag, casualty in self._facts.casualties.items():
            if views.is_called_off(self._facts, casualty):
                continue
            parties = {
                party for party, call in casualty.calls.items() if call.news != "cancelled" or not call.acknowledged
            }
            parties |= {f"vehicle/{casualty.vehicle}"} if casualty.stage is Stage.LOADED else set()
            hospitals = filter(None, (casualty.destination, _awaits_transfer_in(casualty)))
            for party in parties | {f"hospital/{each}" for each in hospitals}:
                called[party].append(tag)
        return called

    @cached_property
    def _routes(self) -> dict[str, View]:
        known, casualties, routes = self._sketches.routes, self._facts.casualties, {}
        for tag, lines in self._health.ways.items():
            if tag in casualties and casualties[tag].is_underway and casualties[tag].proposal is casualties[tag].order:
                if tag not in known or known[tag][0] != lines:
                    known[tag] = lines, {"approach": packed(lines[0]), "onward": packed(lines[1])}
                routes[tag] = known[tag][1]
        return routes

    @cached_property
    def _tasks(self) -> dict[str, list[View]]:
        facts, sketches = self._facts, self._sketches
        if sketches.activities is not self._activities:
            sketches.activities, sketches.tasks = self._activities, defaultdict(list)
            for activity in self._activities:
                sketches.tasks[actor(activity)].append(views.activity_view(facts, activity))

        def is_due(task: View) -> bool:
            for tag in task["patients"]:
                if tag not in facts.casualties or task["kind"] in facts.casualties[tag].tasks_done:
                    return False
            return True

        return {name: [*islice(filter(is_due, sketches.tasks.get(name, ())), _NEXT_TASKS)] for name in facts.responders}

    @cached_property
    def _hospitals(self) -> dict[str, View]:
        facts, sharing, coming = self._facts, self._sharing, defaultdict(list)
        for casualty in facts.casualties.values():
            is_coming = casualty.is_underway and not views.is_called_off(facts, casualty)
            if is_coming and casualty.destination and (bed := bed_of(casualty)):
                coming[casualty.destination].append(bed)
        hospitals = {}
        for name in facts.hospitals:
            free = wards_of(sharing.free_beds(name))
            hospitals[name] = sharing.as_reported(name).model_dump(exclude_none=True) | {
                "free": free,
                "left": views.beds_view(free, Counter[Triage]([*coming[name], *sharing.expected_elsewhere[name]])),
                **self._teams(name),
                "coming": dict(Counter(coming[name])),
                "arrived": sharing.arrived(name),
                "diverting": sharing.is_diverting(name),
                "assumed": name in sharing.assumed_beds,
            }
        return hospitals

    def _teams(self, hospital: str) -> View:
        """As reported or else assumed, and until when those who have arrived keep all of a colour busy."""
        problem = self._health.outcome and self._health.outcome.timetable.problem
        if not (problem and hospital in problem.hospitals):
            return {"teams_planned": None, "busy_until": {}}
        teams = problem.hospitals[hospital].teams_free
        busy = {colour: free[0] for colour, free in teams.items() if free and free[0] > problem.now}
        return {
            "teams_planned": {colour: len(free) for colour, free in teams.items()},
            "busy_until": {colour: views.due(self._facts, minute) for colour, minute in busy.items()},
        }

    @cached_property
    def _stand_by(self) -> dict[str, View]:
        """By vehicle, where it is to wait for patients."""
        headings = self._facts.standing_by if self._facts.is_open else {}
        return {name: views.heading_view(self._facts, each) for name, each in headings.items()}

    def _units(self) -> Sections:
        facts, sharing = self._facts, self._sharing
        stops, is_silent = sharing.vehicle_stops(self._now), set(silent(sharing, self._now) if facts.is_open else ())
        withheld = self._health.outcome.timetable.problem.state.withheld if self._health.outcome else {}
        vehicles = {
            name: vehicle.model_dump(exclude_none=True)
            | views.whereabouts_view(facts, stops.get(name))
            | {
                "in_service": sharing.is_in_service(name),
                "elsewhere": name in sharing.vehicles_elsewhere or withheld.get(name) == "urgency",
                "reserved": withheld.get(name) == "reserve",
                "grounded": withheld.get(name) == "grounded",
                "silent": name in is_silent,
                "stand_by": self._stand_by.get(name),
            }
            for name, vehicle in facts.vehicles.items()
        }
        responders = {
            name: responder.model_dump(exclude_none=True)
            | views.whereabouts_view(facts, facts.fixes.get(name, responder.at))
            | {"silent": name in is_silent}
            for name, responder in facts.responders.items()
        }
        return {"vehicles": vehicles, "responders": responders}


def _awaits_transfer_in(casualty: Casualty) -> str | None:
    return casualty.leaves if casualty.stage in ON_SCENE else None


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> View | None:
    """If a section differs: `set` has what is new or changed, and `drop` the ids that are gone."""
    if after == before:
        return None
    differing = {
        key: value
        for key, value in after.items()
        if key not in before or not (value is before[key] or value == before[key])
    }
    return {"set": differing, "drop": [key for key in before if key not in after]}
