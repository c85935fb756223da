"""The agent of a hospital, vehicle or depot on its own machine. It objects to what its own figures do not allow."""

from collections import Counter
from collections.abc import Iterator, Sequence

from larrey.agents.hosts.wire import Acceptance, Booking, Objection, OwnReport, Proposal
from larrey.environment.live.beds import wards_of
from larrey.environment.live.reports import Diversion, FreeBeds, InService, Stock
from larrey.environment.wards import beds_left
from larrey.ontology.knowledge import squeezed


def answer(proposal: Proposal, status: Sequence[OwnReport]) -> Acceptance | Objection:
    """A proposal lists all that would be booked, so the agent needs no memory, and loses none in a crash."""
    for bookings in _by_kind(proposal.bookings):
        for report in status:
            if not _allows(report, bookings):
                return Objection(agent=proposal.agent, sheet=proposal.sheet, report=report)
    return Acceptance(agent=proposal.agent, sheet=proposal.sheet)


def _by_kind(bookings: Sequence[Booking]) -> Iterator[list[Booking]]:
    """A drill takes nothing from a real incident."""
    for is_drill in {each.drill for each in bookings}:
        yield [each for each in bookings if each.drill is is_drill]


def _allows(report: OwnReport, bookings: list[Booking]) -> bool:
    match report:
        case FreeBeds():
            taken = Counter(each.triage for each in bookings if each.triage)
            return min(beds_left(wards_of(report.free), taken).values()) >= 0
        case Diversion():
            return not report.diverting
        case InService():
            return report.in_service
        case Stock():
            left = Counter({squeezed(word): units for word, units in report.stock.items()})
            for each in bookings:
                left[squeezed(each.resource or "")] -= each.quantity or 0
            return min(left.values(), default=0) >= 0
    return True
