"""What is meant for several machines, in several processes on this one: hosts on Prosody, and a study on Dask."""

import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from comparison import Comparison, timed
from live import LARREY, loaded

from larrey.runners.hosts.prosody import set_up

HOSPITALS = 10
#: Patients at the start, devices, and victims that follow.
LOAD = 200, 20, 40
STUDY = [
    "study",
    "--protocols",
    "market",
    "--sizes",
    "200",
    "--vehicles-per-patient",
    "1.2,0.3",
    "--seeds",
    "8",
    "--json",
]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def started(stack: ExitStack, *command, **streams) -> subprocess.Popen:
    process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL, text=True, **streams))
    stack.callback(process.terminate)
    return process


def with_hosts(seed: int) -> float:
    with ExitStack() as stack:
        folder, names = Path(stack.enter_context(tempfile.TemporaryDirectory())), range(HOSPITALS)
        files = set_up(folder, [f"h{n}=hospital/H{n}" for n in names], "localhost", free_port(), "127.0.0.1")
        started(stack, "prosody", "-F", "--config", files["prosody.cfg.lua"])
        orders = [folder / f"orders-{n}.json" for n in names]
        commands = ([*LARREY, "agent", files[f"h{n}"], "--orders", orders[n]] for n in names)
        for host in [started(stack, *command, stderr=subprocess.PIPE) for command in commands]:
            assert any("connected" in line for line in host.stderr)
        load = loaded(seed, *LOAD, "--xmpp", files["larrey"])
        assert sum(each.read_text().count('"patient"') for each in orders) >= LOAD[0] + LOAD[2] - 1
    return median(load.assigned)


def hosts(seeds):
    pairs = [(1000 * with_hosts(seed), 1000 * median(loaded(seed, *LOAD).assigned)) for seed in seeds]
    work = f"report to assignment, median, with {HOSPITALS} hospitals in processes of their own on Prosody"
    yield Comparison(work, "all in the server", pairs, at_most=True, unit="ms")


def on_dask(workers: int, seed: int) -> float:
    from distributed import LocalCluster

    with LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        command = [*LARREY, *STUDY, "--seed", str(seed), "--dask", cluster.scheduler_address]
        return timed(subprocess.run, command, check=True, capture_output=True)[1]


def dask(seeds):
    pairs = [(on_dask(2, seed), on_dask(1, seed)) for seed in seeds]
    yield Comparison("a study of 16 cases on a Dask cluster of two workers", "one worker", pairs)
