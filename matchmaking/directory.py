"""The vehicles and hospitals on offer, with alike vehicles grouped into fleets."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from larrey.matchmaking.suitability import Judge, ResourceFeatures
from larrey.ontology.profiles import HospitalProfile, VehicleProfile


@dataclass(frozen=True, slots=True)
class Fleet:
    first: VehicleProfile
    offer: ResourceFeatures
    vehicles: tuple[str, ...]


class Directory:
    """In order of id, so that nothing depends on which profile arrived first.

    Fleets are numbered from 1. Given an `earlier` directory, each keeps the number that it had there.
    """

    def __init__(
        self,
        judge: Judge,
        vehicles: Iterable[VehicleProfile],
        hospitals: Iterable[HospitalProfile],
        stated_suitability: Mapping[str, Mapping[str, float]],
        earlier: "Directory | None" = None,
    ) -> None:
        self.hospitals = {each.id: (each, judge.offer(each)) for each in sorted(hospitals, key=lambda each: each.id)}
        self._numbers: dict[Hashable, int] = dict(earlier._numbers) if earlier else {}
        groups: defaultdict[int, list[VehicleProfile]] = defaultdict(list)
        for vehicle in sorted(vehicles, key=lambda vehicle: vehicle.id):
            likeness = replace(vehicle, id=""), tuple(row.get(vehicle.id) for row in stated_suitability.values())
            groups[self._numbers.setdefault(likeness, len(self._numbers) + 1)].append(vehicle)
        self.fleets = {
            number: Fleet(group[0], judge.offer(group[0]), tuple(vehicle.id for vehicle in group))
            for number, group in sorted(groups.items())
        }
        self.fleet_of = {vehicle: number for number, fleet in self.fleets.items() for vehicle in fleet.vehicles}
        self._basis: object = (
            judge,
            set(self.fleets),
            [(name, each.position, offer) for name, (each, offer) in self.hospitals.items()],
        )
        #: What the matcher has worked out. It holds for as long as only beds and the sizes of fleets change.
        self.matchings: dict[Hashable, Any] = earlier.matchings if earlier and earlier._basis == self._basis else {}
