"""For how long a stand-in bargains for a host whose epochs keep failing."""

import time
from collections import Counter
from collections.abc import Iterable

_FIRST_SECONDS, _MOST_SECONDS = 10, 300
#: Hosts that failed together come back one by one, so that the next failure shows whose it is.
_APART_SECONDS = 6


class Backoff:
    def __init__(self) -> None:
        self._failures, self._delays = Counter[str](), Counter[str]()
        self._until: dict[str, float] = {}

    def holds_back(self, host: str) -> bool:
        return time.monotonic() < self._until.get(host, 0)

    def fail(self, hosts: Iterable[str]) -> None:
        """The first failure costs nothing, since a host that has restarted has one."""
        for rank, host in enumerate(sorted(hosts, key=lambda each: (self._failures[each], each))):
            if failures := self._failures[host]:
                seconds = min(_MOST_SECONDS, _FIRST_SECONDS * 2 ** (failures - 1))
                self._until[host] = time.monotonic() + seconds + rank * _APART_SECONDS
            self._failures[host] += 1

    def run_out_of_time(self, hosts: Iterable[str]) -> None:
        """Another try would hold up the orders for as long again."""
        for host in hosts:
            self._until[host] = time.monotonic() + _MOST_SECONDS * 2 ** self._delays[host]
            self._delays[host] += 1

    def succeed(self, hosts: Iterable[str]) -> None:
        for host in hosts:
            del self._failures[host], self._delays[host]
