"""What a transport point must know to load vehicles, also once its link is down. It says nothing of who they are."""

from datetime import datetime

from larrey.environment.agenda import Trip
from larrey.environment.geometry import metres_between
from larrey.environment.live.casualty import Casualty
from larrey.environment.live.events import Event
from larrey.environment.live.reports import Heading
from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import VehicleState
from larrey.matchmaking.evacuation.timetable import Timetable
from larrey.ontology.chart import Stage
from larrey.runners.server.views import View, due, is_called_off

#: A vehicle that was last seen this near a site stands there.
_AT_SITE_M = 200


def underway(sharing: Sharing, timetable: Timetable | None, before: dict[str, View]) -> dict[str, View]:
    """By tag, those on scene or in a vehicle. A view that is as it was `before` stays the very same."""
    facts, views, families = sharing.facts, {}, dict[str, str]()
    planned = {**timetable.problem.everybody, **timetable.problem.state.held} if timetable else {}
    for tag, casualty in facts.casualties.items():
        if casualty.is_underway and tag not in facts.brought_in and not is_called_off(facts, casualty):
            view = _patient_view(casualty, planned[tag].place if tag in planned else facts.site_of(casualty))
            if group := casualty.record.group:
                # The family's own word may be its name.
                view["group"] = families.setdefault(group, tag)
            views[tag] = before[tag] if before.get(tag) == view else view
    return views


def _patient_view(casualty: Casualty, site: str | None) -> View:
    is_loaded, order = casualty.stage is Stage.LOADED, casualty.order
    view = {
        "site": site,
        "vehicle": casualty.vehicle if is_loaded else order and order.report.vehicle,
        "hospital": casualty.destination,
        "is_loaded": is_loaded,
        "is_trapped": casualty.is_trapped,
        "is_contaminated": casualty.record.decontamination == "needed",
        "is_pinned": casualty.pin is not None,
    }
    return {key: value for key, value in view.items() if value}


def fleet(sharing: Sharing, timetable: Timetable | None, now: datetime) -> dict[str, View]:
    """By vehicle in the plan: its cabin, the `site` of its next loading, and whether it is there or when it is due."""
    if timetable is None:
        return {}
    facts, problem, stops, views = sharing.facts, timetable.problem, sharing.vehicle_stops(now), {}
    for name, vehicle in problem.vehicles.items():
        if name not in facts.vehicles or name not in stops:
            continue
        site, minute = _next_loading(vehicle, timetable.trips[name], facts.headings.get(name))
        here = facts.point_at(stops[name])
        near = (
            each
            for each in ([site] if site else facts.sites)
            if (place := problem.state.places.get(each)) and metres_between(here, (place.lat, place.lon)) <= _AT_SITE_M
        )
        stands_at = None if name in facts.aboard else next(near, None)
        views[name] = {
            "type": vehicle.profile.type,
            "stretchers": vehicle.cabin.stretchers,
            "seats": vehicle.cabin.seats,
            "flies": name in problem.aircraft,
            "site": site or stands_at,
            "is_there": stands_at is not None,
            "due": None if stands_at else due(facts, minute),
        }
    return views


def _next_loading(
    vehicle: VehicleState, trips: list[Trip], heading: Event[Heading] | None
) -> tuple[str | None, float | None]:
    """Where, and at which minute. A loaded vehicle has no order for it yet, only a place in the plan."""
    if vehicle.load:
        return (trips[1].site, trips[1].loading) if trips[1:] else (None, None)
    site = heading.report.site if heading else None
    if vehicle.order and vehicle.order.site == site and vehicle.due is not None:
        return site, vehicle.due
    return site, trips[0].loading if trips and trips[0].site == site else None
