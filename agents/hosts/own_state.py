"""Lays a host's status over what the server tells an agent. The lower figure holds, until the server has the status."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from larrey.agents.hosts.epoch_wire import Basis, News
from larrey.agents.hosts.wire import HostStatus, OwnReport
from larrey.agents.roles.hospital import HospitalNews
from larrey.environment.live.beds import less, wards_of
from larrey.environment.live.reports import Diversion, FreeBeds, InService, Stock
from larrey.environment.wards import beds_left
from larrey.ontology.knowledge import squeezed
from larrey.ontology.profiles import Capacity, DepotProfile


class OwnState(NamedTuple):
    #: What the agent perceives.
    news: object
    #: What the server would have to log to know the same.
    objections: tuple[OwnReport, ...] = ()


def own_state(told: News, statuses: Sequence[HostStatus]) -> OwnState:
    basis, reports = told.basis or Basis(), [each.report for each in statuses]
    if told.hospital:
        return _of_hospital(told.hospital, basis, statuses)
    if told.depot:
        unknown = [each.report for each in statuses if each.id != basis.status]
        return OwnState(_within_stock(told.depot, unknown))
    if told.vehicle and (out := [each for each in reports if isinstance(each, InService) and not each.in_service]):
        return OwnState(None, tuple(out))
    return OwnState(told.vehicle or told.patient)


def _of_hospital(told: HospitalNews, basis: Basis, statuses: Sequence[HostStatus]) -> OwnState:
    state, objections = told.state, list[OwnReport]()
    for status in statuses:
        match report := status.report:
            case Diversion(diverting=True) if not state.is_diverting:
                state = replace(state, is_diverting=True)
                objections.append(report)
            case FreeBeds():
                free = less(report.free, Counter(basis.arrived if status.id == basis.status else {}).elements())
                wards, capacity = wards_of(less(free, Counter(basis.promised).elements())), state.profile.capacity
                if any(beds < beds_left(capacity.wards, {})[colour] for colour, beds in beds_left(wards, {}).items()):
                    capacity = Capacity(wards, min(capacity.comfortable, sum(wards.values())))
                    state = replace(state, profile=replace(state.profile, capacity=capacity))
                    objections.append(report.model_copy(update={"free": free}))
    return OwnState(told._replace(state=state), tuple(objections))


def _within_stock(depot: DepotProfile, reports: Sequence[OwnReport]) -> DepotProfile:
    stock = {squeezed(word): units for each in reports if isinstance(each, Stock) for word, units in each.stock.items()}
    lots = (lot._replace(units=min(lot.units, stock.get(squeezed(lot.resource), lot.units))) for lot in depot.lots)
    return replace(depot, lots=tuple(lots))
