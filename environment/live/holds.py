"""Whose transport is held. Of the reports that cover a site and a colour, the latest holds."""

from collections.abc import Iterable

from larrey.environment.live.events import Event
from larrey.environment.live.reports import Hold
from larrey.ontology.triage import LIVING, Triage


class Holds:
    def __init__(self, events: Iterable[Event[Hold]]) -> None:
        self._latest_first = sorted(events, key=lambda each: each.order, reverse=True)
        sites = dict.fromkeys((None, *(each.report.site for each in self._latest_first)))
        held = {site: tuple(colour for colour in LIVING if self.on(site, colour)) for site in sites}
        #: The colours that are held: under None wherever no more is said, and at each site where that differs.
        self.by_site = {site: each for site, each in held.items() if each != (held[None] if site else ())}
        self.are_total = self.by_site == {None: LIVING}

    def on(self, site: str | None, colour: Triage) -> Event[Hold] | None:
        """The report by which they are held there, if they are."""
        for event in self._latest_first:
            if event.report.site in (None, site) and colour in (event.report.colours or LIVING):
                return event if event.report.held else None
        return None
