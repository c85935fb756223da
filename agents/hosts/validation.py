"""What an agent on a host may say, and to whom. Whatever else a host sends ends its epoch before any agent hears it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from larrey.agents.hosts.epoch_wire import Enclosed
from larrey.agents.protocols import supply as dispatch
from larrey.agents.protocols.peer import contents as peer
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, Withdrawal
from larrey.agents.runtime.messages import Content, Message, decode, encode, from_fields, id_of, role_of
from larrey.ontology.profiles import DepotProfile

_ANSWERS: Mapping[type[Content], tuple[type[Content], ...]] = {
    peer.QueueCall: (peer.QueueOffer,),
    peer.TripCall: (peer.TripOffer,),
    peer.SeatCall: (peer.SeatOffer,),
    peer.TripBooking: (peer.BookingAnswer,),
    peer.SeatBooking: (peer.BookingAnswer,),
    peer.SwapProposal: (peer.SwapAnswer,),
    peer.TripTurn: (peer.TurnOver,),
    peer.SeatTurn: (peer.TurnOver,),
    dispatch.OrderSheet: (dispatch.SheetAccepted, dispatch.SheetRefused),
}
_MATCHMAKER = role_of(MATCHMAKER)
#: What may be said unasked, by the roles of sender and receiver.
_UNASKED: Mapping[tuple[str, str], tuple[type[Content], ...]] = {
    ("hospital", _MATCHMAKER): (peer.HospitalAdvert, Withdrawal),
    ("vehicle", _MATCHMAKER): (peer.VehicleAdvert, Withdrawal),
    ("vehicle", "hospital"): (peer.PreAlert,),
    ("vehicle", "patient"): (peer.BookingChange,),
    ("patient", _MATCHMAKER): (peer.Enrolment, Withdrawal),
    ("patient", "hospital"): (peer.QueueCall, peer.PreAlert),
    ("patient", "patient"): (peer.SwapProposal, peer.FamilyPlan),
    ("patient", "vehicle"): (
        peer.TripCall,
        peer.SeatCall,
        peer.TripBooking,
        peer.SeatBooking,
        peer.RiderDetails,
        peer.BookingCancellation,
    ),
    ("depot", role_of(dispatch.DISPATCHER)): (dispatch.StockList,),
}


class MessageValidator:
    def __init__(self) -> None:
        #: The answers that are due, by who owes them and to whom, and what they may be.
        self._owed = Counter[tuple[str, str, tuple[type[Content], ...]]]()
        #: As the server has them. A depot may offer less, and says in its status if it has more.
        self.depots: dict[str, DepotProfile] = {}

    @property
    def debtors(self) -> set[str]:
        """Those who owe an answer. A patient who waits for one itself cannot end its turn, and is not at fault."""
        debtors = {debtor for debtor, _, _ in self._owed}
        return debtors - {creditor for _, creditor, _ in self._owed} or debtors

    def note(self, message: Message) -> None:
        """Of each message that goes to a host."""
        if answers := _ANSWERS.get(type(message.content)):
            self._owed[message.receiver, message.sender, answers] += 1

    def passed(self, enclosed: Enclosed) -> Message:
        """Raises ValueError with a cause that quotes nothing."""
        try:
            # A number that is not finite does not survive being written again.
            message = decode(encode(from_fields(dict(enclosed))))
        except (KeyError, ValueError):
            raise ValueError("sent a message that is malformed") from None
        sender, receiver, _, content = message
        if _subject(content) not in (None, id_of(sender)):
            raise ValueError("spoke for an agent that is not its own")
        if isinstance(content, dispatch.StockList | dispatch.SheetRefused) and not self._is_in_stock(content.profile):
            raise ValueError("offered stock that it has not reported")
        if isinstance(content, _UNASKED.get((role_of(sender), role_of(receiver)), ())):
            return message
        debts = ((sender, receiver, each) for each in _ANSWERS.values() if isinstance(content, each))
        if (debt := next(debts, None)) is None or debt not in self._owed:
            raise ValueError("sent a message out of turn")
        self._owed -= Counter([debt])
        return message

    def _is_in_stock(self, offered: DepotProfile) -> bool:
        if (known := self.depots.get(offered.id)) is None or replace(offered, lots=known.lots) != known:
            return False
        return len(offered.lots) == len(known.lots) and all(
            0 <= lot.units <= most.units and lot._replace(units=most.units) == most
            for lot, most in zip(offered.lots, known.lots, strict=True)
        )


def _subject(content: Content) -> str | None:
    match content:
        case peer.HospitalAdvert() | peer.Enrolment() | dispatch.StockList() | dispatch.SheetRefused():
            return content.profile.id
        case peer.VehicleAdvert() | peer.TripOffer():
            return content.crew.vehicle.profile.id
        case peer.RiderDetails() | peer.SeatCall() | peer.SeatBooking():
            return content.rider.id
    return None
