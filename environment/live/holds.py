"""Whose transport is held. A site's hold and the general one are each lifted only by a report of their own kind."""

from collections.abc import Iterable

from larrey.environment.live.events import Event
from larrey.environment.live.reports import Hold
from larrey.ontology.triage import LIVING, Triage


class Holds:
    def __init__(self, events: Iterable[Event[Hold]]) -> None:
        in_order = sorted(events, key=lambda each: each.order)
        latest = {
            (each.report.site, Triage(colour)): each for each in in_order for colour in each.report.colours or LIVING
        }
        self._in_force = {key: event for key, event in latest.items() if event.report.held}
        sites = sorted({site for site, _ in self._in_force}, key=lambda each: each or "")
        #: The colours that are held everywhere, under None, and those that are held at a site.
        self.by_site = {site: tuple(each for each in LIVING if (site, each) in self._in_force) for site in sites}
        self.are_total = self.by_site.get(None) == LIVING

    def on(self, site: str, colour: Triage) -> Event[Hold] | None:
        """The latest report by which they are held there, if they are."""
        events = filter(None, (self._in_force.get((each, colour)) for each in (None, site)))
        return max(events, key=lambda each: each.order, default=None)
