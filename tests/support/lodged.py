"""Hosts inside the test's process, behind links whose delays a seed decides."""

import asyncio
import math
from collections import Counter, deque
from contextlib import suppress

from larrey.agents.hosts import epoch_wire
from larrey.agents.hosts.epoch import Epoch
from larrey.agents.hosts.hosts import Hosts
from larrey.agents.hosts.lodging import Lodging


class Lodged:
    def __init__(self, chance, homes, patience=600):
        self.chance, self.homes, self.statuses, self.patience = chance, homes, {}, patience
        self.lodgings = {
            host: Lodging(lambda agent: self.statuses.get(agent, ())) for host in sorted({*homes.values()})
        }
        #: Gives the bodies that arrive in place of one that a host has sent.
        self.tamper = lambda host, body: [body]
        self.stanzas, self.bodies = Counter(), []
        self._down, self._up = ({host: deque() for host in self.lodgings} for _ in range(2))
        self._epochs, self._is_moving = {}, False

    def hosts(self, **more):
        return Hosts(self._open, self.homes, **{"deadline": math.inf} | more)

    def _open(self, purpose):
        epoch = Epoch(purpose, self._post, self.patience)
        self._epochs[epoch.id] = epoch
        return epoch

    def _post(self, host, kind, body):
        self.stanzas[kind] += 1
        self.bodies.append(body)
        self._down[host].append(body)
        if not self._is_moving:
            self._is_moving = True
            asyncio.get_running_loop().call_soon(self._move)

    def _move(self):
        """One link hands over some of what it holds."""
        busy = [(links, host) for links in (self._down, self._up) for host, link in links.items() if link]
        self._is_moving = bool(busy)
        if busy:
            asyncio.get_running_loop().call_soon(self._move)
            links, host = self.chance.choice(busy)
            bodies = [links[host].popleft() for _ in range(self.chance.randint(1, len(links[host])))]
            (self._to_host if links is self._down else self._to_server)(host, bodies)

    def _to_host(self, host, bodies):
        lodging = self.lodgings[host]
        said = [*(each for body in bodies for each in lodging.hear(epoch_wire.read(body))), *lodging.fall_quiet()]
        self._up[host] += [each for body in said for each in self.tamper(host, body)]

    def _to_server(self, host, bodies):
        for body in bodies:
            with suppress(ValueError, KeyError, AttributeError):
                stanza = epoch_wire.read(body)
                self.stanzas[stanza.type] += 1
                self._epochs[stanza.epoch].hear(host, stanza)
