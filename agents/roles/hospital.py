"""A hospital's agent. It owns its teams' timeline and its beds, and learns who is coming from pre-alerts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.protocols.peer.contents import (
    Backlog,
    Expected,
    HospitalAdvert,
    PreAlert,
    QueueCall,
    QueueOffer,
    Vacancy,
)
from larrey.agents.protocols.peer.queues import shortened
from larrey.agents.roles.assignment.matchmaker import MATCHMAKER, MATCHMAKING, Withdrawal
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.messages import Message, address
from larrey.environment.planning_state import HospitalState
from larrey.environment.wards import beds_left, care_begins
from larrey.ontology.triage import LIVING, SERIOUS, Triage

#: By how many minutes the wait for a team must change before the matchmaker is told.
_NOTICEABLE_WAIT = 10


class HospitalNews(NamedTuple):
    now: float
    state: HospitalState


class HospitalAgent(Agent):
    """It perceives `HospitalNews`, or None when it is no longer one of the incident's hospitals."""

    def __init__(self, name: str, briefing: Briefing) -> None:
        super().__init__(address("hospital", name))
        self._care_minutes = briefing.settings.care_minutes
        self._news: HospitalNews | None = None
        self._alerts: dict[str, tuple[Expected, ...]] = {}
        self._offer: QueueOffer | None = None
        self._has_news = False
        #: What the matchmaker has heard, directly or from patients.
        self._advert: HospitalAdvert | None = None

    def perceive(self, news: object) -> Iterable[Message]:
        assert isinstance(news, HospitalNews | None)
        self._news, self._offer, self._has_news = news, None, True
        return ()

    def handle(self, message: Message) -> Iterator[Message]:
        match message.content:
            case PreAlert(patients):
                self._alerts[message.sender], self._offer, self._has_news = patients, None, True
                if not patients:
                    del self._alerts[message.sender]
            case QueueCall():
                assert self._advert
                offer = self._queue_offer()
                self._advert = HospitalAdvert(self._advert.profile, offer.vacancy, self._advert.unwelcome)
                yield self.reply(message, offer)
            case _:
                self.not_understood(message)

    @property
    def patience(self) -> Patience | None:
        return Patience.GRANTING if self._has_news else None

    def on_quiet(self) -> Iterator[Message]:
        self._has_news, advert = False, None
        if self._news:
            advert = HospitalAdvert(self._news.state.profile, self._queue_offer().vacancy, self._unwelcome())
        if self._is_news(advert):
            self._advert = advert
            yield self.tell(MATCHMAKER, MATCHMAKING, advert or Withdrawal())

    def _expected(self) -> list[Expected]:
        by_patient = {each.patient: each for _, patients in sorted(self._alerts.items()) for each in patients}
        return list(by_patient.values())

    def _queue_offer(self) -> QueueOffer:
        if self._offer is None:
            assert self._news
            (now, state), expected = self._news, self._expected()
            found, wards = Counter(each.triage for each in expected if each.is_found), state.profile.capacity.wards
            arrivals, backlogs = {}, dict[Triage, Backlog]()
            for colour in SERIOUS:
                queue = tuple(sorted([each.arrival for each in expected if each.arrival and each.triage is colour]))
                arrivals[colour], backlog = shortened(state.teams_free[colour], self._care_minutes[colour], queue)
                backlogs |= {colour: backlog} if backlog else {}
            waits = {
                colour: round(care_begins(teams, [now] * (found[colour] + 1), self._care_minutes[colour])[-1], 1)
                for colour, teams in state.teams_free.items()
                if teams
            }
            paces = {colour: round(self._care_minutes[colour] / len(state.teams_free[colour]), 1) for colour in waits}
            vacancy = Vacancy(waits, beds_left(wards, found), state.is_diverting, paces)
            booked = {colour: found[colour] for colour in LIVING}
            self._offer = QueueOffer(dict(state.teams_free), arrivals, wards, booked, vacancy, backlogs)
        return self._offer

    def _unwelcome(self) -> tuple[str, ...]:
        """All for whom it has no team. Of those without a bed, those who are not on their way yet and come last."""
        waits, beds, is_diverting, _ = self._queue_offer().vacancy
        movable = [each for each in self._expected() if not each.is_pinned]
        if not is_diverting:
            movable.sort(
                key=lambda each: (each.is_committed, -each.arrival.minute if each.arrival else 0, each.patient)
            )
            found = {colour: [each for each in movable if each.is_found and each.triage is colour] for colour in LIVING}
            excess = {colour: -beds[colour] for colour in LIVING}
            excess |= {colour: len(found[colour]) for colour in SERIOUS if colour not in waits}
            movable = [each for colour in LIVING for each in found[colour][: max(0, excess[colour])]]
        return tuple(sorted(each.patient for each in movable))

    def _is_news(self, advert: HospitalAdvert | None) -> bool:
        if not (advert and (old := self._advert) and self._news):
            return advert is not self._advert

        def gist(each: HospitalAdvert) -> object:
            return each.profile.description, each.unwelcome, each.vacancy.waits.keys(), each.vacancy[1:3]

        now, waits = self._news.now, advert.vacancy.waits
        moves = (abs(waits[colour] - max(now, minute)) for colour, minute in old.vacancy.waits.items())
        return gist(advert) != gist(old) or any(each > _NOTICEABLE_WAIT for each in moves)
