"""A contract net, as an example of a protocol that lives outside Larrey.

    larrey plan examples/pile-up.yaml --protocol examples/contract_net.py

A patient who lacks a bed, and then one who lacks a vehicle, calls on every resource that suits. Each
answers with whom it holds, and the patient awards its contract to the cheapest that has not turned it
down. Nobody ever trades, so this shows what the other protocols' exchanges are worth. It is meant for
patients who are all known at the start: nobody looks again at what a later change frees.
"""

from collections.abc import Iterable

from larrey.agents.kit import (
    Holders,
    HoldersQuery,
    Holding,
    Kind,
    Message,
    Patience,
    PatientAgent,
    Protocol,
    Topic,
    address,
    id_of,
)


class Manager(PatientAgent):
    #: The kind of resource being called for, while the answers come in.
    _calling: Kind | None = None
    #: For each kind not yet won, the bidders that are still to be tried.
    _bidders: dict[Kind, list[str]]

    def on_matched(self) -> Iterable[Message]:
        self._bidders = {}
        return self._call(Kind.HOSPITAL)

    def on_granted(self, kind: Kind) -> Iterable[Message]:
        self._bidders.pop(kind, None)
        return self._call(Kind.VEHICLE) if kind is Kind.HOSPITAL else ()

    def on_refused(self, kind: Kind) -> Iterable[Message]:
        """Goes on to the next bidder or, if ousted later by someone more urgent, calls again."""
        if kind is Kind.HOSPITAL:
            self._bidders.pop(Kind.VEHICLE, None)
            yield from self.release(Kind.VEHICLE, Topic("award", Kind.VEHICLE))
        yield from self._award(kind) if kind in self._bidders else self._call(kind)

    def handle(self, message: Message) -> Iterable[Message]:
        if not isinstance(message.content, Holders):
            return super().handle(message)
        # A vehicle bids unless it carries someone at least as urgent. Only a hospital knows if it is full.
        colours = ["red", "yellow", "green"]
        rivals = [
            each
            for each in message.content.patients.values()
            if colours.index(each) <= colours.index(self.profile.triage)
        ]
        if self._calling and (self._calling is Kind.HOSPITAL or not rivals):
            self._bidders[self._calling].append(id_of(message.sender))
        return ()

    @property
    def patience(self) -> Patience | None:
        return Patience.BARGAINING if self._calling else None

    def on_quiet(self) -> Iterable[Message]:
        if kind := self._calling:
            self._calling = None
            self._bidders[kind].sort(key=lambda bidder: (self.valuation.score(self._with(kind, bidder)), bidder))
            yield from self._award(kind)

    def _with(self, kind: Kind, resource: str) -> Holding:
        return Holding(None, resource) if kind is Kind.HOSPITAL else Holding(resource, self.holding.hospital)

    def _call(self, kind: Kind) -> Iterable[Message]:
        self._calling, self._bidders[kind] = kind, []
        for resource in self.valuation.hospitals if kind is Kind.HOSPITAL else self.valuation.fleet_of:
            if self.valuation.score(self._with(kind, resource)):
                yield self.tell(address(kind, resource), Topic("call", kind), HoldersQuery())

    def _award(self, kind: Kind) -> Iterable[Message]:
        if self._bidders[kind]:
            yield from self.claim(kind, self._bidders[kind].pop(0), Topic("award", kind))


PROTOCOL = Protocol("contract-net", Manager)
