"""Prosody as `larrey hosts` sets it up, a server, and hosts, each in its own process."""

import asyncio
import html
import json
import os
import re
import subprocess
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

from forked import Forked
from prosody import await_port, free_port
from server import Server, eventually

from larrey.agents.hosts.link import Link
from larrey.agents.hosts.login_file import LoginFile
from larrey.runners.hosts.prosody import set_up

HOSTS = ["north=hospital/near", "south=hospital/far,vehicle/A1,vehicle/A2,depot/D", "scene=site/S", "crew_7-b"]
_WATCHED = """plugin_paths = {{ "{support}" }}
trap_folder = "{folder}"
log = {{ debug = "{folder}/prosody.log" }}
modules_enabled = {{ "stanza_debug", "trap","""


def in_the_end(check):
    """Several processes take turns, so a busy machine needs long."""
    return eventually(check, seconds=240)


def bound_for(incident, hospital):
    return {tag for tag, (_, name) in incident.orders().items() if name == hospital}


class Network:
    def __init__(self, folder, prosody, stack, patience=100):
        self.folder, self._program, self._stack, self._port = folder, prosody, stack, free_port()
        self.files = set_up(folder / "xmpp", HOSTS, "localhost", self._port, "127.0.0.1", patience)
        configuration = self.files["prosody.cfg.lua"]
        watched = _WATCHED.format(support=Path(__file__).parent, folder=folder)
        configuration.write_text(
            re.sub("log = .*", "", configuration.read_text()).replace("modules_enabled = {", watched)
        )
        self.start_prosody()

    def run(self, *command):
        process = self._stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self._stack.callback(process.kill)
        return process

    def start_prosody(self):
        self.prosody = self.run(self._program, "-F", "--config", self.files["prosody.cfg.lua"])
        await_port(self._port)

    def serve(self, *flags):
        self.server = self._stack.enter_context(Server(self.folder / "server", "--xmpp", self.files["larrey"], *flags))
        return self.server

    def host(self, name, status):
        self.state(name, status)
        files = "--status", self.folder / f"{name}.json", "--orders", self.folder / f"{name}-orders.json"
        process = Forked([*map(str, ("agent", self.files[name], *files))], dict(os.environ), self.folder / "hosts.log")
        self._stack.callback(process.communicate)
        self._stack.callback(process.kill)
        return process

    def state(self, name, status):
        (self.folder / "draft.json").write_text(json.dumps(status))
        (self.folder / "draft.json").replace(self.folder / f"{name}.json")

    def told(self, name, agent, key="patient"):
        with suppress(FileNotFoundError, KeyError):
            return {each[key] for each in json.loads((self.folder / f"{name}-orders.json").read_text())[agent]}

    def metrics(self, name):
        """By label."""
        text = self.server.commander.get("/metrics").text
        return Counter({label: float(n) for label, n in re.findall(rf'^larrey_{name}{{\w+="(.*)"}} (.*)', text, re.M)})

    def bargainers(self):
        return set(+self.metrics("agent_bargains"))

    def login(self, name):
        return LoginFile.read(self.files[name]).login

    def stanzas(self):
        """The bodies that Prosody has logged as received, each with whether it was for the server."""
        pattern = r"RECV: (<message [^>]*>)[^\n]*?<body[^>]*>(\{[^\n]*?\})</body>"
        logged = re.findall(pattern, (self.folder / "prosody.log").read_text())
        return [("to='larrey@" in head, json.loads(html.unescape(body))) for head, body in logged]

    @contextmanager
    def trap(self, text):
        """Yields a function that waits until a stanza with the text has been dropped, and its sender cut off."""
        (self.folder / "sprung").unlink(missing_ok=True)
        (self.folder / "draft").write_text(text)
        (self.folder / "draft").replace(self.folder / "trap")
        yield lambda: in_the_end((self.folder / "sprung").exists)
        (self.folder / "trap").unlink()


def linked(login, work, answer=lambda _: ()):
    """Runs `work(link, say, heard)` in a thread, while a login of the test's own sends what `answer(body)` gives."""

    async def run():
        def hear(body, _):
            heard.append(body)
            for each in answer(body):
                link.send("larrey", each)

        heard, link = [], Link(login, hear, patience=100)
        staying, loop = asyncio.create_task(link.run()), asyncio.get_running_loop()
        await asyncio.to_thread(in_the_end, lambda: link.failure != "not connected yet")
        await asyncio.to_thread(work, link, lambda body: loop.call_soon_threadsafe(link.send, "larrey", body), heard)
        staying.cancel()
        await asyncio.wait([staying])

    asyncio.run(run())
