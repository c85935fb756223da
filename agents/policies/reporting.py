"""What responders, crews and hospitals would report of a simulated incident, in the form that the server takes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

from larrey.environment.live.beds import less
from larrey.environment.simulation.policy import FieldKnowledge
from larrey.environment.world import World
from larrey.ontology.records import Beds, Site
from larrey.ontology.triage import Triage

#: Vehicles that are on their way send their positions so often.
_MINUTES_BETWEEN_POSITIONS = 3
_ON_THE_TAG = {"age", "injuries", "needs", "prefers", "max_minutes", "max_cost"}

Report: TypeAlias = dict[str, Any]


class FieldReporter:
    def __init__(self, world: World) -> None:
        self._tags = {each.id: each.model_dump(include=_ON_THE_TAG) for each in world.scenario.patients}
        self._beds: dict[str, Beds] = {each.id: each.beds for each in world.scenario.hospitals}
        self._closures, self._positions_due = len(world.scenario.closures), 0.0
        self._counted, self._moving = set[str](), set[str]()
        #: By kind and subject, what was last reported.
        self._sent: dict[tuple[str, str], Report] = {}
        self._sent |= {("service", each.id): _service(each.id, True) for each in world.scenario.vehicles}

    def news(self, picture: FieldKnowledge) -> Iterator[Report]:
        """All that is no longer as it was last reported."""
        for source in (self._sites, self._scene, self._admissions, self._hospitals, self._roads, self._vehicles):
            for subject, report in source(picture):
                if self._sent.get(key := (report["kind"], subject)) != report:
                    self._sent[key] = report
                    yield report

    def send_again(self, pin: Report) -> None:
        del self._sent["pin", pin["patient"]]

    def _sites(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        for site in sorted(self._counted - picture.first_counts.keys()):
            yield site, {"kind": "estimate", "site": site, "clear": True}
        places = picture.world.pickup_places
        counts = {site: each for site, each in picture.first_counts.items() if isinstance(places[site], Site)}
        for site, each in counts.items():
            yield site, {"kind": "estimate", "site": site, **{colour.value: count for colour, count in each.items()}}
        self._counted = set(counts)

    def _scene(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        """The server knows one reason for which a patient cannot leave yet, so any who is not ready is `trapped`."""
        for name in (each for each in picture.found if each not in picture.admissions):
            patient, is_waiting = picture.world.patients[name], name in picture.waiting
            tag = self._tag(name, patient.triage) | {"site": picture.site_of(name)}
            yield name, tag | {"trapped": is_waiting and not picture.is_ready(name)}
            if is_waiting and (patient.pinned_vehicle or patient.pinned_hospital):
                pin = {"vehicle": patient.pinned_vehicle, "hospital": patient.pinned_hospital}
                yield name, {"kind": "pin", "patient": name, **pin}
        unbidden = picture.taken_unbidden
        for vehicle, trip in picture.loads.items():
            crew = {"vehicle": vehicle} | ({"hospital": trip.hospital} if trip.patients[0] in unbidden else {})
            yield from ((name, _progress(name, "loaded") | crew) for name in trip.patients)

    def _admissions(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        for name, admission in picture.admissions.items():
            tag, progress = self._sent.get(("tag", name)), self._sent.get(("progress", name), {})
            if tag is None or tag["triage"] != admission.colour:
                yield name, self._tag(name, admission.colour)
            if progress.get("stage") in (None, "loaded"):
                yield name, progress | _progress(name, "arrived") | {"hospital": admission.hospital}
            if admission.care is not None and progress.get("stage") != "handed_over":
                yield name, _progress(name, "handed_over") | {"hospital": admission.hospital}

    def _hospitals(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        for hospital in picture.world.scenario.hospitals:
            name = hospital.id
            if name in picture.closed or ("diversion", name) in self._sent:
                yield name, {"kind": "diversion", "hospital": name, "diverting": name in picture.closed}
            if hospital.beds != self._beds[name]:
                self._beds[name] = hospital.beds
                self._sent.pop(("beds", name), None)
                there = Counter(each.colour for each in picture.admissions.values() if each.hospital == name)
                free = less(hospital.beds, there.elements())
                yield name, {"kind": "beds", "hospital": name, "free": free if isinstance(free, int) else dict(free)}

    def _roads(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        for number, closure in enumerate(picture.world.scenario.closures[self._closures :]):
            name = f"change-{number}"
            yield name, {"kind": "closure", "record": {"id": name, **dict(closure)}}

    def _vehicles(self, picture: FieldKnowledge) -> Iterator[tuple[str, Report]]:
        """One that breaks down with patients keeps them, so only its position shows that it is late."""
        if is_time := picture.now >= self._positions_due:
            self._positions_due = picture.now + _MINUTES_BETWEEN_POSITIONS
        for name in (each.id for each in picture.world.scenario.vehicles):
            yield name, _service(name, name in picture.loads or picture.is_available(name))
            journey = picture.journeys.get(name)
            if journey and is_time and journey.is_on_the_map:
                position = journey.position(picture.now)
            elif not journey and name in self._moving:
                position = picture.whereabouts[name]
            else:
                continue
            self._sent.pop(("position", name), None)
            yield name, {"kind": "position", "of": name, "lat": position.lat, "lon": position.lon}
        self._moving = set(picture.journeys)

    def _tag(self, patient: str, colour: Triage) -> Report:
        return {"kind": "tag", "patient": patient, "triage": colour, **self._tags[patient]}


def _progress(patient: str, stage: str) -> Report:
    return {"kind": "progress", "patient": patient, "stage": stage}


def _service(vehicle: str, in_service: bool) -> Report:
    return {"kind": "service", "vehicle": vehicle, "in_service": in_service}
