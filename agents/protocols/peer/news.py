"""Whom the news since the last round concerns, beyond those whose booking it has ended."""

import math

from larrey.agents.protocols.peer.directory import AdvertDirectory
from larrey.ontology.triage import SERIOUS, Triage

#: By how many minutes the wait for a team must have changed.
_MINUTES_OF_NOTE = 20
#: How many patients one piece of news gives a turn.
_MOST_CONCERNED = 8


class NewsImpact:
    def __init__(self, directory: AdvertDirectory) -> None:
        self._directory = directory
        self._waits: dict[tuple[str, Triage], float] | None = None
        self._vehicles: set[str] = set()

    def take_stock(self) -> None:
        self._waits, self._vehicles = self._present_waits(), set(self._directory.vehicles)

    def concerned(self) -> list[str]:
        """The next to leave for a hospital that has filled, and for others than one that has emptied or opened.

        For a new vehicle, it is those who would leave last.
        """
        directory, names = self._directory, list[str]()
        if self._waits is None:
            return names
        serious = (each for _, each in directory.departures() if each.triage in SERIOUS and each.likelihood == 1)
        departures = sorted(serious, key=lambda each: each.start)
        for (hospital, colour), minute in self._present_waits().items():
            change = minute - max(directory.now, self._waits.get((hospital, colour), math.inf))
            if abs(change) > _MINUTES_OF_NOTE:
                bound = [
                    each for each in departures if each.triage is colour and (each.hospital == hospital) == (change > 0)
                ]
                names += [*self._riding_to(hospital, colour)] if change > 0 else []
                names += [each.patients[0] for each in bound[:_MOST_CONCERNED]]
        for vehicle in sorted(directory.vehicles.keys() - self._vehicles):
            fleet = directory.vehicles[vehicle].crew.fleet
            waiting = [each.patients[0] for each in reversed(departures) if fleet in each.carriers]
            names += [each for each in waiting if each not in names][
                : max(2, 2 * len(waiting) // len(directory.vehicles))
            ]
        return list(dict.fromkeys(names))

    def _riding_to(self, hospital: str, colour: Triage) -> list[str]:
        directory = self._directory
        adverts = (each for _, each in sorted(directory.vehicles.items()))
        loads = (each.aboard for each in adverts if (load := each.crew.vehicle.load) and load.hospital == hospital)
        patients = (directory.patients[name].profile for aboard in loads for name in aboard)
        return [each.id for each in patients if each.triage is colour and not each.pinned_hospital]

    def _present_waits(self) -> dict[tuple[str, Triage], float]:
        return {
            (name, colour): max(minute, self._directory.now)
            for name, vacancy in sorted(self._directory.vacancies.items())
            if not vacancy.is_diverting
            for colour, minute in vacancy.waits.items()
        }
