"""The vehicles' orders that are in force, as the log has them."""

from larrey.environment.live.sharing import Sharing
from larrey.environment.planning_state import VehicleOrder


def orders_in_force(sharing: Sharing) -> list[VehicleOrder]:
    """One for each vehicle that is in service, has no load and is not taken by another incident."""
    facts, orders = sharing.facts, []
    for name in facts.vehicles if facts.is_open else ():
        if sharing.is_in_service(name) and name not in facts.aboard and name not in sharing.vehicles_elsewhere:
            site = facts.headings[name].report.site if name in facts.headings else None
            fetched = facts.fetching.get(name, [])
            patients = tuple(each.patient for each in fetched)
            orders.append(VehicleOrder(name, site, patients, fetched[0].hospital if fetched else None))
    return orders
