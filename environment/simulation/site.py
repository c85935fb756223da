"""A site: its rough first count, who is found there when and as what, and who leaves without being found."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import mesa

from larrey.environment.simulation.actors import luck
from larrey.ontology.profiles import Position
from larrey.ontology.records import Patient, Place
from larrey.ontology.triage import LIVING, Triage

if TYPE_CHECKING:
    from larrey.environment.simulation.model import Response


class SimulatedSite(mesa.Agent):  # type: ignore[misc]
    model: Response

    def __init__(self, model: Response, place: Place, patients: Sequence[Patient], delay: float) -> None:
        super().__init__(model)
        self._place, self._patients, self.delay = place, patients, delay
        self.has_been_placed = False
        self._first_found = min((each.found for each in patients), default=0)
        self._stated = getattr(place, "expected", None)
        #: The hospital and the minute of arrival of each who walks in.
        self.walk_ins = {each.id: way for each in patients if (way := self._own_way(each))}
        #: The patients as they will be tagged. One who walks in is never found.
        self.reported = [self._as_reported(each) for each in patients]

    def open(self) -> None:
        """A count that the scenario states is of everybody, and any other of those who are there at first."""
        model, counted = self.model, [each for each in self._patients if each.found == self._first_found]
        begins, last_found = self._first_found, self._first_found
        if self._stated:
            counts = Counter({colour: getattr(self._stated, colour) for colour in LIVING})
            begins, last_found = 0, max((each.found for each in self._patients), default=0)
        else:
            counts, error = Counter(each.colour for each in counted), model.conditions.noise.count_error
            factors = {colour: model.draws("count", self._place.id, colour.value).gauss() for colour in LIVING}
            counts = Counter({colour: round(counts[colour] * math.exp(error * factors[colour])) for colour in LIVING})
        model.at(self.delay + begins, self._count, +counts)
        model.at(self.delay + last_found + math.ceil(model.conditions.noise.found_within), self._clear)

    @property
    def search_minutes(self) -> float:
        """What one loses who sets off for the place of the first report, before any victim has been found."""
        if self.has_been_placed:
            return 0.0
        conditions = self.model.conditions
        metres = abs(self.model.draws("place", self._place.id).gauss(0, conditions.noise.place_error_m))
        return 0.06 * metres / conditions.search_kmh

    def _count(self, counts: Counter[Triage]) -> None:
        self.model.picture.first_counts[self._place.id] = counts
        self.model.stir()

    def _clear(self) -> None:
        del self.model.picture.first_counts[self._place.id]
        self.model.stir()

    def _own_way(self, patient: Patient) -> tuple[str, float] | None:
        """Not for one who is trapped, or of whom the scenario has more to say."""
        truth, conditions, draws = self.model.truth, self.model.conditions, self.model.draws("walk in", patient.id)
        share = getattr(conditions.noise, f"{patient.colour}_walks_in") if patient.colour in LIVING else 0
        if draws.random() >= share or patient.trapped:
            return None
        changed = (each.patient for each in truth.scenario.changes)
        if patient.id in changed or any(each.patient == patient.id for each in truth.scenario.transport_pins):
            return None
        leaves = self.delay + patient.found + draws.uniform(0, conditions.leaves_within)
        minutes, hospital = min(
            (truth.minutes_for(patient.id, Position.of(self._place), each.position, leaves), name)
            for name, each in truth.hospitals.items()
        )
        arrives = leaves + minutes * luck(draws.gauss(), conditions.noise.travel)
        return (hospital, arrives) if minutes < math.inf else None

    def _as_reported(self, patient: Patient) -> Patient:
        draws, noise, colour = self.model.draws("report", patient.id), self.model.conditions.noise, patient.colour
        late, error = draws.uniform(0, noise.found_within), draws.random()
        if colour in LIVING:
            shift = (error < noise.under_triage) - (error > 1 - noise.over_triage)
            colour = LIVING[min(len(LIVING) - 1, max(0, LIVING.index(colour) + shift))]
        # Finds are passed on once a minute.
        found = math.inf if patient.id in self.walk_ins else round(patient.found + self.delay + math.ceil(late), 6)
        return patient.model_copy(update={"triage": colour, "found": found})
