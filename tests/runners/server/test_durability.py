import itertools
import random
import resource
import threading
from contextlib import suppress

import httpx
import pytest
from clock import LARREY
from server import Incident, Server, eventually, scenario


class Device(threading.Thread):
    """Reports new victims as fast as it can, and notes those that were acknowledged, and the orders that it saw."""

    def __init__(self, incident, tags):
        super().__init__()
        self.path, self.client, self.tags = incident.path, incident.server.client(incident.server.token), tags
        self.acknowledged, self.orders = [], []

    def run(self):
        with suppress(httpx.TransportError):
            for number in self.tags:
                path = f"{self.path}/patients/T{number}"
                fields = {"site": "S", "triage": ("red", "yellow", "green")[number % 3]}
                if self.client.put(path, json=fields).is_success:
                    self.acknowledged.append(f"T{number}")
                if number % 5 == 0:
                    self.orders.append(self.client.get(path).json()["order"])


def test_kill_9_under_load_loses_no_acknowledged_report_and_no_order(tmp_path, database_flags):
    chance, tags, acknowledged, orders = random.Random(), itertools.count(), set(), set()
    with Server(tmp_path, *database_flags) as server:
        incident = server.open(scenario(vehicles=6, beds=1000))
        for _ in range(3):
            devices, enough = [Device(incident, tags) for _ in range(4)], chance.randint(10, 60)
            for device in devices:
                device.start()
            eventually(lambda devices=devices, enough=enough: sum(len(each.acknowledged) for each in devices) > enough)
            server.kill()
            for device in devices:
                device.join()
                acknowledged |= set(device.acknowledged)
                orders |= set(device.orders)
            server.start()
            # A request waits only so long for the plan, which a busy machine may not have made by then.
            eventually(lambda: all(hospital for _, hospital in incident.orders().values()), seconds=120)
            held = incident.orders()
            assert acknowledged <= held.keys()
            assert orders <= {each["id"] for each in incident.log("order")}
            trips = {each["vehicle"]: each["patients"] for each in incident.get("/orders")}
            assert len(trips) == 6
            assert all(1 <= len(each) <= 2 for each in trips.values())
            fetched = {tag: vehicle for vehicle, tags in trips.items() for tag in tags}
            assert fetched == {tag: vehicle for tag, (vehicle, _) in held.items() if vehicle}
        assert orders


def test_orders_stand_after_a_restart_although_a_fresh_plan_would_differ(tmp_path, database_flags):
    with Server(tmp_path, *database_flags) as server:
        incident = server.open(scenario(vehicles=3, beds=3))
        for number, colour in enumerate(["green", "green", "yellow", "green", "yellow", "red"]):
            incident.put(f"T{9 - number}", lat=50 + number / 2000, lon=10, triage=colour)
            incident.orders()
        incident.do("progress", patient="T4", stage="loaded")
        before, log = incident.get()["patients"], incident.log()
        server.kill()
        server.command = LARREY  # which hashes strings differently
        server.start()
        assert incident.get()["patients"] == before
        assert incident.log() == log


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux, to limit the size of another's files")
def test_a_full_disk_gives_a_clear_refusal_and_loses_nothing(tmp_path):
    with Server(tmp_path) as server:
        incident = server.open(scenario(beds=1000))
        largest = max(file.stat().st_size for file in (tmp_path / "data").iterdir())
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (largest + 200_000, resource.RLIM_INFINITY))
        answers = (incident.put(f"T{number}", site="S", triage="green") for number in range(1000))
        stored = len(list(itertools.takewhile(lambda answer: answer.is_success, answers)))
        refusal = incident.put("last", site="S", triage="red")
        assert refusal.status_code == 507
        assert "the disk is full" in refusal.json()["detail"]
        assert server.client().get("/healthz").status_code == 503
        assert len(incident.orders()) == stored
        assert "the disk is full" in incident.alerts()["failure-0"]["text"]

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        eventually(lambda: server.commander.get("/healthz").status_code == 200)
        assert incident.put("last", site="S", triage="red").status_code == 201
        server.kill()
        server.start()
        assert [hospital is not None for _, hospital in incident.orders().values()] == [True] * (stored + 1)


def test_reports_are_refused_while_postgresql_is_down_and_taken_when_it_is_back(tmp_path, postgresql, larrey):
    flags = ["--database", postgresql.new_database()]
    with Server(tmp_path, *flags) as server:
        incident = server.open(scenario(["red"]))
        postgresql.crash()
        try:
            assert incident.put("T", site="S", triage="red").status_code == 507
        finally:
            postgresql.start()
        eventually(lambda: server.commander.get("/healthz").status_code == 200)
        code, _, complaint = larrey("serve", "--data", tmp_path / "second", "--port", 0, *flags)
        assert (code, "in use by a running" in complaint) == (2, True)
        assert incident.put("T", site="S", triage="red").status_code == 201
        assert {vehicle for vehicle, _ in incident.orders().values()} == {"A1", "A2"}


def test_a_backup_of_a_running_server_restores_into_either_database(tmp_path, database_flags, larrey):
    backup, first, second = tmp_path / "backup", tmp_path / "first", tmp_path / "second"
    with Server(first) as original:
        incident = original.open(scenario(["red", "green"]))
        incident.do("tag", patient="P1", name="Test Person")
        patients, log = incident.get()["patients"], incident.log()
        assert larrey("backup", backup, "--data", first / "data")[0] == 0
        code, _, complaint = larrey("serve", "--data", first / "data", "--port", 0)
        assert (code, "in use by a running" in complaint) == (2, True)
    assert larrey("restore", backup, "--data", second / "data", *database_flags)[0] == 0
    assert "already holds incidents" in larrey("restore", backup, "--data", second / "data", *database_flags)[2]
    restored = Server(second, *database_flags)
    restored.token = original.token
    with restored:
        again = Incident(restored, incident.id)
        assert (again.get()["patients"], again.log()) == (patients, log)
        assert larrey("backup", backup, "--data", second / "data", *database_flags, "--json")[1] == (
            f'{{"events": {len(log)}}}\n'
        )


def test_erasure_leaves_no_personal_data_in_files_answers_or_the_servers_log(tmp_path):
    def traces():
        return [file.name for file in tmp_path.rglob("*") if file.is_file() and b"Secret" in file.read_bytes()]

    with Server(tmp_path) as server:
        incident = server.open(scenario(["red"]))
        incident.do("tag", patient="P1", name="Secretname", address="Secret street", drugs=[{"drug": "Secret drug"}])
        assert incident.put("T", name="Secretname", site="S", triage="purple").status_code == 422
        assert server.commander.post(f"{incident.path}/erasure").status_code == 409
        assert traces()
        incident.do("closing")
        assert server.commander.post(f"{incident.path}/erasure").status_code == 204
        assert not traces()
        assert "Secret" not in str([incident.get(), incident.log(), incident.get("/histories/P1")])
        assert incident.patient("P1")["triage"] == "red"
