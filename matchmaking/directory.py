"""The vehicles and hospitals on offer, with alike vehicles grouped into fleets."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from larrey.matchmaking.suitability import Judge, Offer
from larrey.ontology.profiles import HospitalProfile, VehicleProfile


@dataclass(frozen=True, slots=True)
class Fleet:
    first: VehicleProfile
    offer: Offer
    vehicles: tuple[str, ...]


class Directory:
    """In order of id, so that nothing depends on which profile arrived first."""

    def __init__(
        self,
        judge: Judge,
        vehicles: Iterable[VehicleProfile],
        hospitals: Iterable[HospitalProfile],
        stated_suitability: Mapping[str, Mapping[str, float]],
    ) -> None:
        self.hospitals = {each.id: (each, judge.offer(each)) for each in sorted(hospitals, key=lambda each: each.id)}
        groups: defaultdict[object, list[VehicleProfile]] = defaultdict(list)
        for vehicle in sorted(vehicles, key=lambda vehicle: vehicle.id):
            column = tuple(row.get(vehicle.id) for row in stated_suitability.values())
            groups[replace(vehicle, id=""), column].append(vehicle)
        self.fleets = {
            group[0].id: Fleet(group[0], judge.offer(group[0]), tuple(vehicle.id for vehicle in group))
            for group in groups.values()
        }
        self.fleet_of = {vehicle: name for name, fleet in self.fleets.items() for vehicle in fleet.vehicles}
