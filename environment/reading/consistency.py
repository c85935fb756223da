"""Checks that hold between records: ids, references, positions and pins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import Any

from larrey.environment.geometry import Point, metres_between
from larrey.environment.reading.drafts import Draft
from larrey.environment.scenario import Scenario
from larrey.environment.sites import scenes_of
from larrey.ontology.errors import Problem, suggestion
from larrey.ontology.records import TransportPin
from larrey.ontology.triage import LIVING

PLACES = ("sites", "hospitals", "depots")
IDENTIFIED = (*PLACES, "vehicles", "responders", "patients")
_REFERENCES: dict[str, dict[str, tuple[str, ...]]] = {
    "vehicles": {"at": PLACES},
    "responders": {"at": PLACES},
    "patients": {"site": PLACES},
    "requests": {"site": ("sites",)},
    "dispatched": {"depot": ("depots",), "site": ("sites",)},
    "changes": {name: (f"{name}s",) for name in ("patient", "vehicle", "hospital", "responder")},
    "pins": {name: (f"{name}s",) for name in ("patient", "vehicle", "hospital", "depot", "site")},
}
#: A position that is so far from the rest is suspect, if without a slip it would be so near.
FAR_M, NEAR_M = 1_000_000, 500_000


def swap_suspicion(point: Point, anchor: Point, anchor_name: str) -> str | None:
    """A complaint about a position that is far from the anchor, and would be close the other way round."""
    (lat, lon), away = point, metres_between(anchor, point)
    if away > FAR_M and abs(lon) <= 90 and metres_between(anchor, (lon, lat)) < min(away / 5, NEAR_M):
        return f"latitude and longitude look swapped: {lat}, {lon} is {away / 1000:,.0f} km from {anchor_name}"
    return None


class Consistency:
    """`drafts` holds, section by section, the draft of each of the scenario's records in the same order."""

    def __init__(self, scenario: Scenario, source: str, drafts: Mapping[str, Sequence[Draft]]) -> None:
        self._scenario, self._source, self._drafts = scenario, source, drafts
        self._owners: defaultdict[str, list[tuple[str, Draft]]] = defaultdict(list)
        for section in IDENTIFIED:
            for record, draft in self._records(section):
                self._owners[record.id].append((section, draft))
        named = {getattr(each, "site", None) for each in (*scenario.requests, *scenario.pins, *scenario.dispatched)}
        is_all_stated = named <= {None, *(site.id for site in scenario.sites)}
        self._found_sites = (
            [] if is_all_stated else [each.site.id for each in scenes_of(scenario) if each.site.from_victims]
        )

    def problems(self, map_centre: Point | None) -> list[Problem]:
        found = [*self._repeated_ids(), *self._bad_references(), *self._bad_table_keys(), *self._premature_changes()]
        found += self._scattered_crews()
        return [*(found or self._contradictory_pins()), *self._swapped_positions(map_centre)]

    def _records(self, section: str) -> Iterator[tuple[Any, Draft]]:
        return zip(getattr(self._scenario, section), self._drafts[section], strict=True)

    def _repeated_ids(self) -> Iterator[Problem]:
        """Separate tables may each count from 1; within one file an id stands for one thing."""
        for record_id, owners in self._owners.items():
            firsts: dict[str, Draft] = {}
            for _, draft in owners:
                if (first := firsts.setdefault(draft.source, draft)) is not draft:
                    yield Problem(draft.where, "id", f"duplicate id '{record_id}', already used in {first.row}")

    def _fault(self, record_id: str, sections: Sequence[str]) -> str | None:
        owners = {section for section, _ in self._owners.get(record_id, ()) if section in sections}
        if len(owners) > 1:
            return f"'{record_id}' is ambiguous: it is an id of both {' and '.join(sorted(owners))}"
        found = self._found_sites if sections == ("sites",) else []
        if owners or record_id in found:
            return None
        known = (other for other, owners in self._owners.items() if owners[0][0] in sections)
        hint = f"; the victims' sites are {', '.join(found)}" if found else suggestion(record_id, known)
        among = "in the scenario" if sections == IDENTIFIED else f"among the {' or '.join(sections)}"
        return f"unknown id '{record_id}' {among}{hint}"

    def _bad_references(self) -> Iterator[Problem]:
        for section, fields in _REFERENCES.items():
            for record, draft in self._records(section):
                for field, targets in fields.items():
                    if (target := getattr(record, field, None)) and (fault := self._fault(target, targets)):
                        yield Problem(draft.where, field, fault)

    def _premature_changes(self) -> Iterator[Problem]:
        found = {patient.id: patient.found for patient in self._scenario.patients}
        for change, draft in self._records("changes"):
            if change.minute < found.get(change.patient, 0):
                yield Problem(draft.where, "minute", f"{change.patient} is not found until {found[change.patient]:g}")

    def _scattered_crews(self) -> Iterator[Problem]:
        starts = {vehicle.id: vehicle.at for vehicle in self._scenario.vehicles}
        for responder, draft in self._records("responders"):
            if responder.vehicle and starts.setdefault(responder.vehicle, responder.at) != responder.at:
                yield Problem(draft.where, "vehicle", f"{responder.vehicle} does not start from {responder.at}")

    def _bad_table_keys(self) -> Iterator[Problem]:
        for name, row_sections, column_sections in (
            ("minutes", IDENTIFIED, IDENTIFIED),
            ("km", IDENTIFIED, IDENTIFIED),
            ("suitability", ("patients",), ("vehicles", "hospitals")),
        ):
            checked: set[str] = set()
            for start, row in getattr(self._scenario, name).items():
                keys = [(start, row_sections), *((key, column_sections) for key in row if key not in checked)]
                checked.update(row)
                for key, sections in keys:
                    if fault := self._fault(key, sections):
                        yield Problem(f"{self._source}, {name} row {start}", "", fault)

    def _swapped_positions(self, map_centre: Point | None) -> Iterator[Problem]:
        located = {
            section: [(record, draft) for record, draft in self._records(section) if record.lat is not None]
            for section in (*PLACES, "vehicles", "patients", "closures", "changes")
        }
        centres = [median_low([(record.lat, record.lon) for record, _ in pairs]) for pairs in located.values() if pairs]
        if not centres:
            return
        # Each kind of record has one vote, so that one long table with swapped columns cannot outvote the rest.
        anchor = map_centre or min(
            centres, key=lambda one: sum(metres_between(one, other) for other in centres) // FAR_M
        )
        for record, draft in (pair for pairs in located.values() for pair in pairs):
            rest = "the map" if map_centre else "the rest of the incident"
            if cause := swap_suspicion((record.lat, record.lon), anchor, rest):
                yield Problem(draft.where, "lat, lon", cause)

    def _contradictory_pins(self) -> Iterator[Problem]:
        pins = [(pin, draft) for pin, draft in self._records("pins") if isinstance(pin, TransportPin)]
        colours = {patient.id: patient.colour for patient in self._scenario.patients}
        orders: dict[tuple[str, str], tuple[str, Draft]] = {}
        for pin, draft in pins:
            if colours[pin.patient] not in LIVING:
                cause = f"{pin.patient} is {colours[pin.patient].as_state}, and takes no vehicle or bed"
                yield Problem(draft.where, "patient", cause)
                continue
            for field, target in (("vehicle", pin.vehicle), ("hospital", pin.hospital)):
                if target:
                    earlier, first = orders.setdefault((pin.patient, field), (target, draft))
                    if earlier != target:
                        cause = f"{pin.patient} is pinned to {target} here and to {earlier} in {first.row}"
                        yield Problem(draft.where, field, f"contradictory pins: {cause}")
