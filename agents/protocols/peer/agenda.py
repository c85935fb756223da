"""The order of a round: whose turn it is, in which stage, and when there has been enough.

The matchmaker only invites. It proposes no trip and no hospital, and sees no patient's chance.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from larrey.agents.protocols.peer.contents import Bar
from larrey.agents.protocols.peer.directory import AdvertDirectory
from larrey.agents.protocols.peer.invitations import (
    FOR_A_SEAT,
    NARROW,
    USUAL,
    Breadth,
    Invitation,
    Invitations,
    takes_seat_turns,
)
from larrey.agents.protocols.peer.news import NewsImpact
from larrey.agents.protocols.peer.openings import Openings
from larrey.agents.protocols.peer.precedence import is_barred
from larrey.agents.protocols.peer.required_turns import RequiredTurns
from larrey.agents.protocols.peer.shortlists import Shortlists
from larrey.ontology.triage import Triage

CONCESSION, EXCHANGE, PRECEDENCE, SEATS = "concession", "exchange", "precedence", "seats"

#: In messages: kept back for each green without a seat and for each expected victim, and the least that a turn costs.
_FOR_A_GREEN, _FOR_AN_EXPECTED, _FOR_A_TURN = 13, 20, 24
#: By so many messages for each patient, openings may overdraw the credit.
_OVERDRAFT = 2.5
#: Live, so many patients have a turn of exchange each minute, for at most so many minutes at once.
_TURNS_A_MINUTE, _MOST_MINUTES_OWED = 4, 3
#: The exchange has settled once everybody has had so many turns since the last deal.
_QUIET_TURNS = 2
#: Where there are only so few red and yellow patients, there is time in the first turns to look ahead.
_FEW, _FIRST_TURNS, _LOOKS_AHEAD = 30, 300, 3
#: A stage that has not ended after so many waves never will. The checker then says what is wrong.
_MOST_WAVES = 100
#: In a large incident, the first batch has so many turns, and any at most one for so many patients.
_FIRST_BATCH, _PATIENTS_A_TURN = 10, 16
#: There, only so many take part in the exchange, with so many turns in a round. They are those who leave first.
_MOST_DEALERS, _MOST_EXCHANGES = 300, 600


class Wave(NamedTuple):
    """Turns, and bars by vehicle. Turns that come as a list run side by side as far as they share nobody."""

    stage: str
    invitations: Iterable[Invitation] = ()
    bars: Sequence[tuple[str, tuple[Bar, ...]]] = ()


class Agenda:
    def __init__(self, directory: AdvertDirectory) -> None:
        self._directory, self._shortlists, self._news = directory, Shortlists(directory), NewsImpact(directory)
        self.invitations = Invitations(directory, self._shortlists)
        self._needs, self._openings = RequiredTurns(directory, self._shortlists), Openings(directory, self._shortlists)
        #: The messages that the round may still use for turns that are not needed. None in a live round.
        self._credit: float | None = None
        self._turns = self._last_deal = 0
        #: By patient, the numbers of its latest turns.
        self._turned: dict[str, list[int]] = {}
        self._bars_told: dict[str, tuple[Bar, ...]] = {}
        #: Those that every vehicle kept when last looked at. Only one that has advertised since can break them.
        self._bars_kept: tuple[Bar, ...] | None = None
        #: The minute up to which the live exchange has had its turns.
        self._exchanged = -math.inf
        self._looked_at: float | None = None

    def begin_round(self, credit: float | None, keeps_orders: bool) -> Iterator[Wave]:
        """The next wave is to be asked for when the network is quiet, so that it is drawn up from true adverts."""
        self._credit, self.invitations.keeps_orders = credit, keeps_orders
        self._openings.forget_old()
        self._shortlists.refresh()
        return self._refreshing(self._waves())

    def turn_begins(self, invitation: Invitation, vehicles: Sequence[str]) -> None:
        patient, self._turns = self._directory.patients[invitation.patient], self._turns + 1
        if takes_seat_turns(self._directory, patient):
            self._bars_told |= dict.fromkeys(vehicles, self.invitations.bars)
            self._bars_kept = self._bars_kept if self._bars_kept == self.invitations.bars else None
        self.invitations.count_off(invitation)
        self._turned[patient.id] = [*self._turned.get(patient.id, ()), self._turns][-_QUIET_TURNS:]
        patient.has_changed = False

    @property
    def batch_size(self) -> int:
        """The first batches are small, since the first places in each queue matter most."""
        return min(_FIRST_BATCH + self._turns, len(self._directory.patients) // _PATIENTS_A_TURN)

    def deal_made(self) -> None:
        self._last_deal = self._turns

    def spend(self, messages: float) -> None:
        if self._credit is not None:
            self._credit -= messages

    def _refreshing(self, waves: Iterator[Wave]) -> Iterator[Wave]:
        for wave in waves:
            yield wave
            self._directory.forget_hearsay()
            self._shortlists.refresh()

    def _waves(self) -> Iterator[Wave]:
        directory = self._directory
        openings, began, concerned = self._openings, self._turns, self._news.concerned()
        # In a large incident, openings that the news has not touched are looked for once a minute.
        is_thorough, self._looked_at = self._looked_at != directory.now or not directory.is_large, directory.now
        breadth = USUAL if self._credit is None else NARROW
        yield from self._needed(CONCESSION, breadth)
        yield Wave(EXCHANGE, [Invitation(each, USUAL) for each in concerned if self._last_turn(each) <= began])
        if self._credit is None:
            yield Wave(EXCHANGE, self._by_rota(more=self._turns - began))
        else:
            invitations = self._while_credit_lasts()
            yield Wave(EXCHANGE, islice(invitations, _MOST_EXCHANGES if directory.is_large else None))
        vehicles = directory.vehicles if is_thorough else directory.advertisers
        yield Wave(EXCHANGE, self._affordable(openings.for_idle_vehicles(vehicles)))
        if self._credit is None:
            yield Wave(EXCHANGE, openings.imminent())
        yield Wave(PRECEDENCE, self._affordable(openings.passed_over(vehicles, breadth)))
        yield from self._needed(CONCESSION, breadth)
        yield from self._bars()
        yield from self._needed(SEATS, FOR_A_SEAT)
        if is_thorough:
            yield Wave(SEATS, self._affordable(openings.for_earlier_seats(self.invitations.bars)))
            yield from self._needed(SEATS, FOR_A_SEAT)
        yield from self._bars()
        directory.advertisers.clear()
        self._news.take_stock()

    def _needed(self, stage: str, breadth: Breadth) -> Iterator[Wave]:
        for _ in range(_MOST_WAVES):
            if not (invitations := self._needs.invitations(stage == SEATS, breadth)):
                return
            self.invitations.count_backlog(invitations)
            yield Wave(stage, invitations)

    def _bars(self) -> Iterator[Wave]:
        """They go only to vehicles that would break one, or that hold a trip back for one that may have gone."""
        directory = self._directory
        for _ in range(_MOST_WAVES):
            bars = self.invitations.bars = directory.bars()
            due, for_fleet = [], cache(_for_fleet)
            for name in sorted(directory.advertisers if bars == self._bars_kept else directory.vehicles):
                advert = directory.vehicles[name]
                own, told = (for_fleet(each, advert.crew.fleet) for each in (bars, self._bars_told.get(name, ())))
                if any(is_barred(own, each) or (each.is_held and own != told) for each in advert.departures):
                    due.append((name, own))
            self._bars_kept = None if due else bars
            if not due:
                return
            self._bars_told.update(due)
            yield Wave(PRECEDENCE, bars=due)

    def _by_rota(self, more: int) -> list[Invitation]:
        now = self._directory.now
        since = max(self._exchanged, now - _MOST_MINUTES_OWED)
        owed = int((now - since) * _TURNS_A_MINUTE)
        self._exchanged = since + owed / _TURNS_A_MINUTE
        return [Invitation(name, USUAL) for name in self._dealers()[: owed + more]] if owed + more else []

    def _while_credit_lasts(self) -> Iterator[Invitation]:
        """The more there is to spare, the more vehicles and hospitals each patient asks."""
        directory = self._directory
        kept_back = sum(
            _FOR_A_GREEN * (takes_seat_turns(directory, each) and not directory.vehicle_of(name))
            + _FOR_AN_EXPECTED * (not each.is_found)
            for name, each in directory.patients.items()
        )
        has_time = (
            directory.briefing.margins.looks_ahead and len(self._dealers()) <= _FEW and self._turns < _FIRST_TURNS
        )
        looks_ahead = _LOOKS_AHEAD * has_time
        while names := [
            each for each in self._dealers() if directory.patients[each].is_found and not self._has_settled(each)
        ]:
            for name in names:
                kept_for_batch = _FOR_A_TURN * len(directory.batch.patients)
                if (spare := (self._credit or 0) - kept_back - kept_for_batch) < _FOR_A_TURN:
                    return
                more = int(min(6, spare / len(names) / _FOR_A_TURN / 3))
                yield Invitation(name, Breadth(4 + more, 5 + more, 1 + more // 2, looks_ahead))

    def _affordable(self, invitations: Iterator[Invitation]) -> Iterator[Invitation]:
        overdraft = _OVERDRAFT * len(self._directory.patients)
        while (self._credit is None or self._credit > -overdraft) and (invitation := next(invitations, None)):
            yield invitation

    def _dealers(self) -> list[str]:
        """The red and yellow patients who have a trip that can still change, those longest without a turn first."""
        directory = self._directory
        names = [
            name
            for name, each in directory.patients.items()
            if each.profile.triage is not Triage.GREEN
            and directory.vehicle_of(name)
            and not (directory.is_aboard(name) and each.profile.pinned_hospital)
        ]
        if directory.is_large:
            names = nsmallest(_MOST_DEALERS, names, key=lambda name: (self._leaves(name), name))
        return sorted(names, key=lambda name: (self._last_turn(name), name))

    def _leaves(self, patient: str) -> float:
        return departure.start if (departure := self._directory.departure_of(patient)) else 0

    def _has_settled(self, patient: str) -> bool:
        turns = self._turned.get(patient, [])
        return len(turns) == _QUIET_TURNS and turns[0] > self._last_deal

    def _last_turn(self, patient: str) -> int:
        return self._turned.get(patient, [0])[-1]


def _for_fleet(bars: Iterable[Bar], fleet: str) -> tuple[Bar, ...]:
    return tuple(each for each in bars if each.fleet == fleet)
