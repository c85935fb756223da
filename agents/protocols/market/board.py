"""The board's agent: takes postings, gives one look at a time, and awards what the patients have traded."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from larrey.agents.protocols.awards import Awarder, Departure
from larrey.agents.protocols.market.contents import LEAST_CHARGE, Declined, Posting, Trade
from larrey.agents.protocols.market.patient import SERVICE
from larrey.agents.protocols.market.prices import PriceBoard
from larrey.agents.roles.assignment.matchmaker import Listing
from larrey.agents.runtime.agent import Patience
from larrey.agents.runtime.messages import Message, Topic
from larrey.matchmaking.objective import Objective

#: Looks that only lower the cost stop when trading has used this many messages for each posting or change.
_ALLOWANCE = 20
#: A vehicle or hospital that comes or goes may be worth moving several patients for.
_POSTINGS_A_LISTING_IS_WORTH = 10
_MOST_FRUITLESS_LOOKS = 4
#: Everybody gets yet another look only if more than this share of them traded at the last.
_LEAST_SHARE_TRADING = 0.01


class Board(Awarder):
    def __init__(self, objective: Objective) -> None:
        super().__init__("board", SERVICE, objective)
        self._postings: dict[str, Posting] = {}
        self._prices: PriceBoard | None = None
        #: Postings (None for a departure) and a listing that wait for the trade under way to end.
        self._news: dict[str, Posting | None] = {}
        self._has_news = self._is_settled = False
        self._looks: Iterator[Message] = iter(())
        self._allowance = self._trades = 0

    def handle(self, message: Message) -> Iterable[Message]:
        match message.content:
            case Trade() | Declined() as answer:
                return self._after_look(answer)
            case Posting() as posting:
                self._news[message.sender] = posting
            case Departure():
                self._news[message.sender] = None
            case Listing() as listing:
                self.listing = listing
                self._allowance += _ALLOWANCE * _POSTINGS_A_LISTING_IS_WORTH * bool(self.awards)
            case _:
                return super().handle(message)
        self._has_news = True
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.COORDINATING if self._has_news or self._is_settled else super().patience

    def on_quiet(self) -> Iterable[Message]:
        if self._has_news:
            self._looks = self._looks_at(self._take_in_news())
            return self._next_look()
        self._is_settled, self._allowance = False, 0
        return self.award({patient: posting.allotment for patient, posting in self._postings.items()})

    def _take_in_news(self) -> PriceBoard:
        self._allowance += _ALLOWANCE * len(self._news)
        for patient, posting in self._news.items():
            if posting is None:
                self._postings.pop(patient, None)
                self.awards.pop(patient, None)
            else:
                self._postings[patient] = posting
                self.unbooked.add(patient)
        self._news, self._has_news, self._is_settled = {}, False, False
        self._prices = PriceBoard(
            self.listing, self._postings, self.orders, self.objective, self.reorder_gain, self._prices
        )
        return self._prices

    def _after_look(self, answer: Trade | Declined) -> Iterable[Message]:
        self._allowance -= 2
        if isinstance(answer, Trade) and self._prices:
            moved = self._prices.apply(answer)
            self._postings |= answer.agreed
            self._trades += bool(moved)
            # Each partner costs a message now and, if it has an order already, four more to rebook.
            self._allowance -= len(answer.agreed) - 1 + 4 * len(moved & self.awards.keys())
        return () if self._has_news else self._next_look()

    def _next_look(self) -> list[Message]:
        look = next(self._looks, None)
        self._is_settled = look is None
        return [look] if look else []

    def _looks_at(self, prices: PriceBoard) -> Iterator[Message]:
        """First those with nothing, then those who can gain, and last any whom the rules still owe something."""
        fresh = [
            patient
            for patient in prices.unplaced
            if patient in self.unbooked or self._postings[patient].allotment.hospital
        ]
        for patient in sorted(set(prices.unplaced).difference(fresh)):
            prices.place_outside(patient, self._postings[patient])
        for patient in fresh:
            yield self._look(prices, patient)
            if patient not in prices.postings:
                prices.place_outside(patient, self._postings[patient])
        self._postings |= prices.postings
        yield from self._looks_for_gain(prices)
        # Asks show the gain from changing the bed or the vehicle. Only a look shows that of changing both.
        trades = -math.inf
        while len(fresh) > 1 and self._trades - trades > _LEAST_SHARE_TRADING * len(fresh):
            trades = self._trades
            for patient in fresh:
                if self._allowance > 0:
                    yield self._look(prices, patient)
                    yield from self._looks_for_gain(prices)
        yield from self._looks_owed(prices)

    def _looks_for_gain(self, prices: PriceBoard) -> Iterator[Message]:
        """A gain as large as a charge means that fewer may be left out, which is worth any number of messages."""
        fruitless = Counter[str]()
        while best := prices.best_reduced_cost(
            [each for each, looks in fruitless.items() if looks >= _MOST_FRUITLESS_LOOKS]
        ):
            patient, gain = best
            if self._allowance <= 0 and gain < LEAST_CHARGE / 2:
                return
            trades = self._trades
            yield self._look(prices, patient)
            fruitless[patient] += trades == self._trades

    def _looks_owed(self, prices: PriceBoard) -> Iterator[Message]:
        tried: set[tuple[str, int]] = set()
        while patient := next((each for each in prices.neglected() if (each, self._trades) not in tried), None):
            tried.add((patient, self._trades))
            yield self._look(prices, patient, direct=True)

    def _look(self, prices: PriceBoard, patient: str, direct: bool = False) -> Message:
        return self.tell(patient, Topic("board"), prices.look(patient, self._postings[patient], direct))
