"""The server's application in this process, on a clock that the test sets. It restarts in a fraction of a second."""

import asyncio
from contextlib import AsyncExitStack
from unittest.mock import patch

import httpx

from larrey.environment.live.reports import Role
from larrey.environment.storage.database import Database
from larrey.environment.storage.tokens import Tokens
from larrey.runners.server.app import application
from larrey.runners.server.service import Service, Setup


class InnerServer:
    def __init__(self, folder, now, **roles):
        """`roles` has a role for each name under which requests will be made."""
        self.now, self._folder, self._runner = now, folder, asyncio.Runner()
        with Database.at(folder) as database:
            issued = {name: Tokens(database).issue(Role(role), name, None, 1) for name, role in roles.items()}
        self._headers = {name: {"Authorization": f"Bearer {each.token}"} for name, each in issued.items()}
        self._runner.run(self._start())

    async def _start(self):
        self._parts = parts = AsyncExitStack()
        parts.enter_context(patch("larrey.environment.storage.journal.now", lambda: self.now))
        self.service = service = Service(parts.enter_context(Database.at(self._folder)), Setup())
        await parts.enter_async_context(service.running())
        client = httpx.AsyncClient(transport=httpx.ASGITransport(application(service)), base_url="http://127.0.0.1")
        self._client = await parts.enter_async_context(client)

    def restart(self):
        self._runner.run(self._parts.aclose())
        self._runner.run(self._start())

    def close(self):
        self._runner.run(self._parts.aclose())
        self._runner.close()

    def run(self, coroutine):
        return self._runner.run(coroutine)

    def upload(self, who, content, **query):
        """The response to a scenario or a CAP message."""
        path, headers = "/api/incidents/from-file", self._headers[who]
        return self._runner.run(self._client.post(path, content=content, params=query, headers=headers))

    def ask(self, who, path, json=None):
        method = "GET" if json is None else "POST"
        request = self._client.request(method, f"/api/incidents{path}", json=json, headers=self._headers[who])
        return self._runner.run(request).json()
