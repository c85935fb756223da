"""A real PostgreSQL on loopback, in a folder of its own."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from prosody import free_port
from server import eventually


def program_folder():
    """Debian keeps the server's programs off the PATH."""
    found = [*filter(None, [shutil.which("initdb")]), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))]
    return Path(found[-1]).resolve().parent if found else None


class Cluster:
    def __init__(self, programs, folder):
        self._programs, self.folder, self.port = programs, folder, free_port()
        # PostgreSQL refuses to run as root.
        self._as = {"user": "nobody", "cwd": folder} if os.geteuid() == 0 else {}
        if self._as:
            shutil.chown(folder, "nobody")
        command = [programs / "initdb", "-D", folder, "-U", "larrey", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*command, "--no-locale"], check=True, capture_output=True, **self._as)

    def start(self):
        command = [self._programs / "postgres", "-D", self.folder, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        # No test cuts the power, and a recovery would wait for every file of every test's database.
        self._process = subprocess.Popen([*command, "-c", "fsync=off"], stderr=subprocess.DEVNULL, **self._as)
        eventually(self._answers, 120)

    def crash(self):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://larrey@127.0.0.1:{self.port}/{name}"

    def _answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self._url("postgres")):
            return True


@contextmanager
def cluster(programs):
    with tempfile.TemporaryDirectory(prefix="larrey-postgresql-") as folder:
        running = Cluster(programs, Path(folder))
        running.start()
        try:
            yield running
        finally:
            running.crash()
