"""Who is asking, and whether they ask too often."""

import asyncio
import time
from contextlib import suppress

from larrey.environment.storage.database import StorageError
from larrey.environment.storage.tokens import TokenRights, Tokens, digest_of

#: How soon a token that was revoked from the command line stops working.
_REFRESH_SECONDS = 0.5
_BURST_SECONDS, _MOST_CLIENTS = 10, 50_000
WRONG_TOKENS_A_SECOND = 20


class Rate:
    """A token bucket for each client."""

    def __init__(self, per_second: float) -> None:
        self.per_second = per_second
        self._full_at: dict[object, float] = {}

    def allows(self, client: object) -> bool:
        now = time.monotonic()
        if len(self._full_at) > _MOST_CLIENTS:
            self._full_at = {each: moment for each, moment in self._full_at.items() if moment > now}
        full_at = max(now, self._full_at.get(client, now)) + 1 / self.per_second
        if full_at - now > _BURST_SECONDS:
            return False
        self._full_at[client] = full_at
        return True


class Access:
    def __init__(self, tokens: Tokens, requests_a_second: float) -> None:
        self.tokens = tokens
        self.requests, self.failures = Rate(requests_a_second), Rate(WRONG_TOKENS_A_SECOND)
        self._grants = tokens.by_digest()
        self._by_id = {grant.id: grant for grant in self._grants.values()}
        self._reading = asyncio.Lock()

    @property
    def grants(self) -> list[TokenRights]:
        return list(self._grants.values())

    def known(self, token: str) -> TokenRights | None:
        return self._grants.get(digest_of(token))

    def is_valid(self, grant: TokenRights) -> bool:
        return self._by_id.get(grant.id, grant).is_valid

    async def refresh(self) -> None:
        """While the database is away, the tokens hold as they were."""
        async with self._reading:
            with suppress(StorageError):
                self._grants = await asyncio.to_thread(self.tokens.by_digest)
                self._by_id = {grant.id: grant for grant in self._grants.values()}

    async def run(self) -> None:
        while True:
            await asyncio.sleep(_REFRESH_SECONDS)
            await self.refresh()
