"""A real `larrey serve` in a process of its own, on loopback, and clients for it."""

import json
import os
import subprocess
import time
import uuid
from contextlib import ExitStack, contextmanager

import httpx
from clock import LARREY
from forked import Forked


def eventually(check, seconds=30):
    """Returns what `check` returns, as soon as that is true."""
    deadline = time.monotonic() + seconds
    while not (outcome := check()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return outcome


def scenario(patients=(), vehicles=2, beds=5, **more):
    """One site, a near hospital and a far one, and ambulances at one depot."""
    return {
        "sites": [{"id": "S", "lat": 50.0, "lon": 10.0}],
        "hospitals": [
            {"id": "near", "lat": 50.02, "lon": 10.0, "beds": beds},
            {"id": "far", "lat": 50.1, "lon": 10.0, "beds": beds},
        ],
        "depots": [{"id": "D", "lat": 50.0, "lon": 10.03}],
        "vehicles": [{"id": f"A{n + 1}", "type": "ALSAmbulance", "at": "D"} for n in range(vehicles)],
        "patients": [{"id": f"P{n + 1}", "site": "S", "triage": colour} for n, colour in enumerate(patients)],
        **more,
    }


class Server:
    def __init__(self, folder, *flags, env=None, command=None):
        """Within a test it is forked, which is quicker, unless there is a `command` that starts Larrey anew."""
        self.command = command or (None if "PYTEST_CURRENT_TEST" in os.environ else LARREY)
        self.folder, self.flags, self.env = folder, list(map(str, flags)), os.environ | (env or {})
        self.port, self.token, self.process, self.verify = 0, None, None, True
        self._clients = []

    def start(self):
        self.folder.mkdir(exist_ok=True)
        self.process = self._run("serve", "--data", str(self.folder / "data"), "--port", str(self.port), "--json")
        line = self.process.stdout.readline()
        assert line, self.log
        announced = json.loads(line)
        self.url, self.sign_in = announced["url"], announced["sign_in"]
        self.port = int(self.url.rpartition(":")[2])
        self.token = self.token or (self.sign_in and self.sign_in.partition("#token=")[2])
        self.commander = self.client(self.token)
        return self

    def _run(self, *arguments):
        arguments, log = [*arguments, *self.flags], self.folder / "stderr"
        if not self.command:
            return Forked(arguments, self.env, log)
        with log.open("a") as file:
            command = [*self.command, *arguments]
            return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=file, env=self.env, text=True)

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def __enter__(self):
        with ExitStack() as stack:
            # A server that is left running would keep the tests from ending.
            stack.push(self)
            self.start()
            stack.pop_all()
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        if self.process and self.process.returncode is None:
            self.kill()

    @property
    def log(self):
        return (self.folder / "stderr").read_text()

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._clients.append(
            httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False, verify=False)
        )
        return self._clients[-1]

    def token_for(self, role, speaks_for=None, **more):
        return self.commander.post("/api/tokens", json={"role": role, "speaks_for": speaks_for, **more}).json()["token"]

    def as_(self, role, speaks_for=None):
        return self.client(self.token_for(role, speaks_for))

    def open(self, scenario, **fields):
        response = self.commander.post("/api/incidents", json={"scenario": scenario, **fields})
        assert response.status_code == 201, response.text
        return Incident(self, response.json()["id"])

    @contextmanager
    def incidents(self):
        """Yields `open`, and closes all that is opened meanwhile, since open incidents share hospitals and vehicles."""
        earlier = self._open_incidents()
        try:
            yield self.open
        finally:
            for name in self._open_incidents() - earlier:
                Incident(self, name).do("closing")

    def _open_incidents(self):
        return {each["id"] for each in self.commander.get("/api/incidents").json() if not each["closed"]}


class Incident:
    def __init__(self, server, name):
        self.server, self.id, self.path = server, name, f"/api/incidents/{name}"

    def get(self, path="", client=None, **query):
        response = (client or self.server.commander).get(self.path + path, params=query)
        assert response.status_code == 200, response.text
        return response.json()

    def send(self, *reports, client=None, **batch):
        """A report may carry its envelope's `id` and `at` as `_id` and `_at`. Gives the receipts."""
        submissions = [
            {
                "id": each.get("_id", uuid.uuid4().hex),
                "at": each.get("_at"),
                "report": {key: value for key, value in each.items() if key[0] != "_"},
            }
            for each in reports
        ]
        response = (client or self.server.commander).post(
            f"{self.path}/reports", json={"reports": submissions, **batch}
        )
        assert "receipts" in response.json(), response.text
        return response.json()["receipts"]

    def do(self, kind, client=None, **fields):
        """Sends one report that must be stored, and gives its id."""
        [receipt] = self.send({"kind": kind, **fields}, client=client)
        assert receipt["outcome"] == "stored", receipt
        return receipt["id"]

    def put(self, tag, client=None, **fields):
        return (client or self.server.commander).put(f"{self.path}/patients/{tag}", json=fields)

    def patient(self, tag):
        return self.get(f"/patients/{tag}")

    def orders(self):
        """Of those who have not arrived."""
        patients = self.get()["patients"].values()
        underway = (each for each in patients if each["stage"] in ("found", "treated", "assigned", "loaded"))
        return {each["id"]: (each.get("vehicle"), each.get("hospital")) for each in underway}

    def alerts(self):
        return {each["id"]: each for each in self.get()["alerts"]["all"]}

    def log(self, kind=None):
        events = []
        while page := self.get("/log", after=events[-1]["seq"] if events else 0, most=10_000):
            events += page
        return [each for each in events if kind in (None, each["report"]["kind"])]
