"""A drill that plays itself in the generated town. Its people use the same reports as real ones would."""

import asyncio
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, islice
from typing import Any, TypeAlias

from larrey.environment.geometry import METRES_PER_DEGREE, Point, metres_between, point_of
from larrey.environment.live import reports as r
from larrey.environment.live.beds import wards_of
from larrey.environment.live.casualty import ON_SCENE, Casualty
from larrey.environment.live.events import LARREY, Author
from larrey.environment.live.facts import Facts
from larrey.environment.live.intake import ClosedError
from larrey.environment.live.orders import orders_in_force
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import VehicleOrder
from larrey.environment.reading.loader import load_world
from larrey.environment.settings import Settings
from larrey.environment.storage.database import StorageError
from larrey.environment.town import town_scenario
from larrey.ontology.chart import Dose, Stage
from larrey.ontology.duties import USUAL_MINUTES
from larrey.ontology.records import Request
from larrey.ontology.triage import LIVING, Triage
from larrey.runners.server.library import TOWN
from larrey.runners.server.registry import SubmittedReport, new_id
from larrey.runners.server.service import Service

_SPEED = 10
_METRES_A_SECOND = 14 * _SPEED
_VICTIMS, _AT_FIRST, _SECONDS_BETWEEN_VICTIMS = 120, 12, 2
#: The first counts come before any tag, and the walking wounded of the train all at once.
_FIRST_TAG_SECOND, _WALKING = 4, 20
_TRAIN, _FIRE, _BUS = "station", "market", "Bus-1"
#: This hospital has few beds, and people walk in. It diverts when they have filled them, until it has opened more.
_SMALL, _SECONDS_TO_OPEN, _OPENED = "DH", 45, {"red": 3, "yellow": 8, "green": 12}
_SECONDS_BETWEEN_WALK_INS = 5
_SITE_METRES = 110
_TEAMS = ("FAR", "FAR", "Paramedic", "MERIT", "SAR", "HART", "Paramedic", "MERIT")
_CREWS = Author("demo", "simulated crews", r.Role.RESPONDER)
_LATECOMERS = Author("demo-2", "simulated second team", r.Role.RESPONDER)
_DEPUTY = Author("demo-deputy", "simulated deputy", r.Role.COMMANDER)
#: This responder's radio is dead during these seconds.
_UNHEARD, _SILENCE = "HART-6", range(5, 75)


def _staff(hospital: str) -> Author:
    return Author(f"demo-{hospital}", "simulated hospital", r.Role.HOSPITAL, hospital)


def _request(site: str, resource: str, quantity: int, priority: int) -> r.RequestEntry:
    return r.RequestEntry(record=Request(site=site, resource=resource, quantity=quantity, priority=priority))


_Said: TypeAlias = tuple[Author, Any]
#: By second, what happens beside the finding and fetching of victims.
_SCRIPT: dict[int, tuple[_Said, ...]] = {
    3: ((_DEPUTY, _request("station", "blankets", 80, 4)), (_DEPUTY, _request("market", "oxygen", 18, 9))),
    10: ((_CREWS, r.Tagging(patient="T016", sex="female")),),
    20: ((_LATECOMERS, r.Tagging(patient="T016", sex="male")),),
    30: ((_DEPUTY, _request("station", "oxygen", 10, 7)),),
}


def _quick_care() -> dict[str, Any]:
    """Patients worsen and are treated as much faster as they are driven, or no minute would matter."""
    usual = Settings()
    curves = {colour: dict(curve) | {"b": curve.b / _SPEED} for colour, curve in usual.simulation.survival}
    return {
        "care_minutes": {colour: minutes / _SPEED for colour, minutes in usual.care_minutes},
        "simulation": {"survival": curves, "transfer_minutes": usual.simulation.transfer_minutes / _SPEED},
    }


def _scenario() -> dict[str, Any]:
    scenario = town_scenario(0)
    for hospital in scenario["hospitals"]:
        if hospital["id"] != _SMALL:
            hospital |= {"beds": {colour: 6 * beds for colour, beds in hospital["beds"].items()}, "comfortable": 15}
        # The one that lies outside the town would leave half of the map empty.
        hospital["lon"] = min(hospital["lon"], max(depot["lon"] for depot in scenario["depots"]))
    for depot in scenario["depots"]:
        depot["stock"] = {"blankets": 60, "oxygen": 8}
    sites = [site["id"] for site in scenario["sites"]]
    for vehicle, site in zip(scenario["vehicles"], sites, strict=False):
        vehicle["at"] = site
    next(each for each in scenario["vehicles"] if each["id"] == _BUS)["at"] = _TRAIN
    responders = [{"id": f"{kind}-{n + 1}", "type": kind, "at": sites[n // 4]} for n, kind in enumerate(_TEAMS)]
    quick = {"blue_lights": 1.25 * _SPEED, "air_kmh": 220 * _SPEED, "takeoff_minutes": 0.1, "estimate_kmh": 45}
    return scenario | {
        "name": f"Train crash and fire, at {_SPEED} times the speed",
        "start": None,
        "patients": [],
        "responders": responders,
        "settings": quick | _quick_care(),
        "durations": dict.fromkeys(USUAL_MINUTES, 0.05),
    }


def _victims(chance: random.Random) -> list[dict[str, Any]]:
    """In the order in which they are found."""
    victims = (each for seed in count() for each in town_scenario(seed)["patients"])
    walking = [each | {"site": _TRAIN} for each in islice((v for v in victims if v["triage"] == "green"), _WALKING)]
    others = islice(victims, _VICTIMS - _WALKING)
    return [*walking, *(each | {"site": chance.choice((_TRAIN, _FIRE))} for each in others)]


def _first_report(site: str, victims: list[dict[str, Any]], is_clear: bool) -> r.Estimate:
    """Its counts are as rough as real ones."""
    counted = Counter(each["triage"] for each in victims if each["site"] == site)
    return r.Estimate(
        site=site,
        **{colour.value: 5 * round(counted[colour] / 5) for colour in LIVING},
        clear=is_clear,
        major_incident=True,
        incident_type="Rail crash" if site == _TRAIN else "Fire",
        hazards="Electricity" if site == _TRAIN else "Fire, Collapse",
    )


async def play(service: Service) -> None:
    for earlier in (each for each in service.journal.everything() if each.is_open and _is_demo(each)):
        await service.registry.write(earlier.id, [r.Closing()])
    road_map = r.RoadMap(file=TOWN, name="A generated town")
    incident = await service.registry.open(load_world(_scenario()), LARREY, drill=True, road_map=road_map)
    drill = _Drill(service, incident)
    for second in count():
        pause, batches = asyncio.create_task(asyncio.sleep(1)), defaultdict(list)
        for author, report in drill.reports(second) if service.facts(incident).is_open else ():
            batches[author].append(SubmittedReport(id=new_id(), report=report))
        with suppress(StorageError, ClosedError):
            for author, batch in batches.items():
                await service.registry.submit(service.journal.states[incident], author, batch)
        await pause


def _is_demo(facts: Facts) -> bool:
    return any(each.file == TOWN for each in facts.reports("map").values())


class _Drill:
    def __init__(self, service: Service, incident: str) -> None:
        self._service, self._incident, self._chance = service, incident, random.Random(0)
        self._victims, self._found = _victims(self._chance), 0
        self._full_since: int | None = None
        self._points: dict[str, Point] = {}
        #: What each vehicle or responder is bound for, and the rest of its way.
        self._ways: dict[str, tuple[object, list[Point]]] = {}

    def reports(self, second: int) -> Iterator[_Said]:
        facts = self._service.facts(self._incident)
        yield from ((_CREWS, each) for each in self._of_crews(facts, second))
        yield from (each for casualty in facts.casualties.values() for each in self._answers(casualty))
        yield from ((_staff(_SMALL), each) for each in self._of_small_hospital(facts, second))
        yield from _SCRIPT.get(second, ())

    def _of_small_hospital(self, facts: Facts, second: int) -> Iterator[r.LogReport]:
        if _SMALL not in facts.hospitals:
            return
        if self._full_since is None:
            free = wards_of(Sharing(facts, ()).free_beds(_SMALL))
            if not any(beds for colour, beds in free.items() if colour != Triage.RED):
                self._full_since = second
                yield r.Diversion(hospital=_SMALL, diverting=True)
            elif second > _FIRST_TAG_SECOND and second % _SECONDS_BETWEEN_WALK_INS == 0:
                colour = Triage.YELLOW if second % (2 * _SECONDS_BETWEEN_WALK_INS) else Triage.GREEN
                yield r.Tagging(patient=f"W{second:03}", phase=2, triage=colour, walk_in=_SMALL)
        elif second == self._full_since + _SECONDS_TO_OPEN:
            yield r.FreeBeds.model_validate({"hospital": _SMALL, "free": _OPENED})
            yield r.Diversion(hospital=_SMALL, diverting=False)

    def _of_search(self, facts: Facts, second: int) -> Iterator[r.LogReport]:
        before, later = self._found, second - _FIRST_TAG_SECOND
        due = 0 if later < 0 else min(_VICTIMS, _WALKING + _AT_FIRST + later // _SECONDS_BETWEEN_VICTIMS)
        while facts.sites and self._found < due:
            yield self._victim(facts)
        if second == 0 or before < self._found == _VICTIMS:
            yield from (_first_report(site, self._victims, is_clear=second > 0) for site in facts.sites)

    def _of_crews(self, facts: Facts, second: int) -> Iterator[r.LogReport]:
        yield from self._of_search(facts, second)
        for name, responder in facts.responders.items():
            if not (name == _UNHEARD and second in _SILENCE):
                yield self._position(name, self._walked(name, point_of(facts.places[responder.at])))
        orders = {each.vehicle: each for each in orders_in_force(Sharing(facts, self._service.journal.everything()))}
        for vehicle, stop in Sharing(facts, ()).vehicle_stops(self._service.journal.now()).items():
            self._points.setdefault(vehicle, point_of(facts.places[stop]) if isinstance(stop, str) else stop.point)
            yield from self._driving(facts, vehicle, orders)

    def _near(self, point: Point, metres: float) -> Point:
        lat, lon = (each + self._chance.gauss(0, metres / METRES_PER_DEGREE) for each in point)
        return round(lat, 6), round(lon, 6)

    def _position(self, name: str, point: Point) -> r.Whereabouts:
        self._points[name] = point
        return r.Whereabouts(of=name, lat=point[0], lon=point[1])

    def _walked(self, responder: str, site: Point) -> Point:
        if not self._ways.get(responder, (None, []))[1]:
            self._ways[responder] = site, [self._near(site, _SITE_METRES)]
        return _driven(self._points.get(responder, site), self._ways[responder][1], _SPEED)

    def _victim(self, facts: Facts) -> r.Tagging:
        victim = self._victims[self._found]
        self._found += 1
        site = facts.sites.get(victim["site"]) or next(iter(facts.sites.values()))
        lat, lon = self._near(point_of(site), _SITE_METRES)
        fields = {key: victim[key] for key in ("triage", "age", "injuries")}
        drugs = (Dose(drug="oxygen", dose="10 l/min"),) if victim["triage"] == "red" else ()
        return r.Tagging(patient=f"T{self._found:03}", site=site.id, lat=lat, lon=lon, drugs=drugs, **fields)

    def _answers(self, casualty: Casualty) -> Iterator[_Said]:
        for party, call in casualty.calls.items():
            if not call.acknowledged and self._chance.random() < 0.4:
                kind, _, name = party.partition("/")
                fields = {"patient": casualty.id, "order": call.order, "party": kind, "id": name}
                yield _staff(name) if kind == "hospital" else _CREWS, r.Acknowledgement.model_validate(fields)
        if casualty.stage is Stage.ARRIVED and self._chance.random() < 0.2:
            yield _CREWS, r.StageReport(patient=casualty.id, stage="handed_over")

    def _driving(self, facts: Facts, vehicle: str, orders: Mapping[str, VehicleOrder]) -> Iterator[r.LogReport]:
        here, outcome = self._points[vehicle], self._service.planning.rounds.get(self._incident)
        aboard, order = facts.aboard.get(vehicle, []), orders.get(vehicle)
        heading = facts.headings[vehicle].report if order and order.site else None
        if aboard:
            target = point_of(goal) if (goal := facts.places.get(aboard[0].destination or "")) else None
        else:
            target = (heading.lat or 0, heading.lon or 0) if heading else None
        if not (outcome and target):
            yield self._position(vehicle, here)
            return
        travel, flies = outcome.world.travel, vehicle in outcome.timetable.problem.aircraft
        if self._ways.get(vehicle, (None,))[0] != (target, travel):
            router = None if flies else travel.router
            self._ways[vehicle] = (target, travel), router.line(here, target) if router else [target]
        way = self._ways[vehicle][1]
        if not way:
            yield from (r.StageReport(patient=each.id, stage="arrived", vehicle=vehicle) for each in aboard)
            fetched = (_busload(facts, order) or order.patients) if order else ()
            yield from (r.StageReport(patient=each, stage="loaded", vehicle=vehicle) for each in fetched)
        yield self._position(vehicle, _driven(here, way, _METRES_A_SECOND * (3 if flies else 1)))


def _busload(facts: Facts, order: VehicleOrder) -> list[str]:
    """The bus's crew takes the walking wounded who wait at its site, ordered or not, once they half fill it."""
    if order.vehicle != _BUS:
        return []
    greens = (each for each in facts.casualties.values() if each.record.colour is Triage.GREEN)
    waiting = [each.id for each in greens if each.stage in ON_SCENE and facts.site_of(each) == order.site]
    return waiting[:_WALKING] if 2 * len(waiting) >= _WALKING else []


def _driven(here: Point, way: list[Point], metres: float) -> Point:
    """Takes from the way the points that are passed."""
    while way and (ahead := metres_between(here, way[0])) <= metres:
        here, metres = way.pop(0), metres - ahead
    if not way:
        return here
    share = metres / metres_between(here, way[0])
    return here[0] + share * (way[0][0] - here[0]), here[1] + share * (way[0][1] - here[1])
