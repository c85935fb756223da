"""A host's side of the negotiations: it runs its agents for each epoch. Stanzas in, stanzas out; it knows no socket."""

import logging
import time
import traceback
from collections.abc import Callable, Iterable, Sequence

from larrey.agents.hosts import epoch_wire as stanzas
from larrey.agents.hosts.own_state import OwnState, own_state
from larrey.agents.hosts.travel_table import TabledTimes
from larrey.agents.hosts.wire import HostStatus
from larrey.agents.planning.peer import ROLES
from larrey.agents.protocols.peer.briefing import Briefing
from larrey.agents.roles.depot import DepotAgent
from larrey.agents.runtime.agent import Agent, Patience
from larrey.agents.runtime.commitment import NOTHING
from larrey.agents.runtime.messages import Message, encode, from_fields, id_of, role_of
from larrey.ontology.profiles import DepotProfile

#: An epoch of which nothing has been heard for so long is that of an incident that has closed.
_FORGOTTEN_SECONDS = 600
_log = logging.getLogger("larrey")


class Lodging:
    def __init__(self, status_of: Callable[[str], Sequence[HostStatus]]) -> None:
        self._status_of = status_of
        self._epochs: dict[str, _Lodgers] = {}

    def hear(self, stanza: stanzas.Stanza) -> list[str]:
        if isinstance(stanza, stanzas.Begin):
            self._epochs = {name: each for name, each in self._epochs.items() if each.scope != stanza.scope}
            self._epochs[stanza.epoch] = _Lodgers(stanza.epoch, stanza.scope, self._status_of)
        return self._attempt(stanza.epoch, lambda lodgers: lodgers.hear(stanza))

    def fall_quiet(self) -> list[str]:
        """To be called when no more stanzas are at hand. One acknowledgement covers all of an epoch's."""
        busy = [name for name, each in self._epochs.items() if each.owes_ack]
        return [body for name in busy for body in self._attempt(name, _Lodgers.fall_quiet)]

    def forget_old(self) -> None:
        since = time.monotonic() - _FORGOTTEN_SECONDS
        self._epochs = {name: each for name, each in self._epochs.items() if each.heard_at > since}

    def _attempt(self, epoch: str, act: Callable[["_Lodgers"], Iterable[stanzas.Stanza]]) -> list[str]:
        if lodgers := self._epochs.get(epoch):
            try:
                return [lodgers.numbered(each) for each in act(lodgers)]
            except _OutOfStepError as error:
                _log.info("%s; the agents start afresh", error)
            except Exception as error:  # noqa: BLE001 - agents who start afresh may not have the fault
                # Without the error's text, which may quote a patient's data.
                where = "".join(traceback.format_tb(error.__traceback__))
                _log.error("an agent failed with %s\n%s", type(error).__name__, where)
            del self._epochs[epoch]
        return [stanzas.written(stanzas.Lost(), epoch, 0)]


class _OutOfStepError(Exception):
    pass


class _Lodgers:
    """The agents of one epoch."""

    def __init__(self, epoch: str, scope: str, status_of: Callable[[str], Sequence[HostStatus]]) -> None:
        self._epoch, self.scope, self._status_of = epoch, scope, status_of
        self._times = TabledTimes(0, 0)
        self._briefing: Briefing | None = None
        self._agents: dict[str, Agent] = {}
        #: By agent, what the server last told it, and what it made of that.
        self._news: dict[str, tuple[stanzas.News, OwnState]] = {}
        self._waiting: dict[str, Patience] = {}
        self._handled = self._sent = 0
        self.owes_ack, self.heard_at = False, time.monotonic()

    def numbered(self, stanza: stanzas.Stanza) -> str:
        self._sent += 1
        return stanzas.written(stanza, self._epoch, self._sent)

    def hear(self, stanza: stanzas.Stanza) -> Iterable[stanzas.Stanza]:
        if stanza.n != self._handled + 1:
            raise _OutOfStepError("a stanza from the server was lost")
        self._handled, self.owes_ack, self.heard_at = stanza.n, True, time.monotonic()
        match stanza:
            case stanzas.Brief():
                self._times = TabledTimes(stanza.load, stanza.handover)
                self._briefing = Briefing(self._times, stanza.settings, stanza.margins)
            case stanzas.TravelUpdate():
                self._times.table.update(stanza.changes)
            case stanzas.News():
                return self._inform(stanza)
            case stanzas.Letter():
                message = from_fields(dict(stanza.message))
                return self._tell(message.receiver, lambda agent: agent.handle(message))
            case stanzas.Quiet():
                return self._wake(min(self._waiting.values(), default=None))
            case stanzas.Settled():
                return [self._agreement()]
        return ()

    def fall_quiet(self) -> Iterable[stanzas.Stanza]:
        """A vehicle catches up now. Others would act on half of a deal, so they wait to be told that it is over."""
        said, self.owes_ack = self._wake(Patience.UPDATING), False
        return [*said, stanzas.Ack(handled=self._handled, waiting=min(self._waiting.values(), default=None))]

    def _inform(self, told: stanzas.News) -> list[stanzas.Letter]:
        address, own = told.agent, own_state(told, self._status_of(told.agent))
        if isinstance(own.news, DepotProfile):
            self._agents[address] = DepotAgent(own.news, own.news)
            return self._tell(address, lambda agent: agent.start())
        if address not in self._agents:
            assert self._briefing
            self._agents[address] = ROLES[role_of(address)](id_of(address), self._briefing)
        self._news[address] = told, own
        return self._tell(address, lambda agent: agent.perceive(own.news))

    def _wake(self, patience: Patience | None) -> list[stanzas.Letter]:
        due = sorted(address for address, each in self._waiting.items() if each is patience)
        return [letter for address in due for letter in self._tell(address, lambda agent: agent.on_quiet())]

    def _tell(self, address: str, told: Callable[[Agent], Iterable[Message]]) -> list[stanzas.Letter]:
        said = list(told(agent := self._agents[address]))
        if (patience := agent.patience) is None:
            self._waiting.pop(address, None)
        else:
            self._waiting[address] = patience
        return [stanzas.Letter(message=stanzas.Enclosed.model_validate_json(encode(each))) for each in said]

    def _agreement(self) -> stanzas.Agreement:
        """The status may have changed since the agents were told their news, and it has the last word."""
        objections = {}
        for address, (told, then) in list(self._news.items()):
            if (now := own_state(told, self._status_of(address))).objections:
                objections[address] = now.objections
            elif now != then:
                raise _OutOfStepError(f"{address} has made offers from a status that no longer holds")
            if role_of(address) == "patient" and told.patient is None:
                del self._agents[address], self._news[address]
        commitments = {name: given for name, each in self._agents.items() if (given := each.commitment) != NOTHING}
        return stanzas.Agreement(commitments=commitments, objections=objections)
