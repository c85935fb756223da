"""`larrey` in a process that is forked from one which has done the imports, as those take most of a start."""

import multiprocessing
import os
import sys

import clock

_CONTEXT = multiprocessing.get_context("forkserver")
_MODULES = "cli", "server.serving", "server.demo", "server.hosting", "hosts.residence"
_CONTEXT.set_forkserver_preload([f"larrey.runners.{each}" for each in _MODULES])


class Forked:
    """As much of `subprocess.Popen` as a server needs. All such processes share one seed of string hashes."""

    def __init__(self, arguments, env, log):
        reading, writing = _CONTEXT.Pipe(duplex=False)
        with reading, writing:
            self._process = _CONTEXT.Process(target=_run, args=(arguments, env, writing, log))
            self._process.start()
            self.pid, self.stdout = self._process.pid, os.fdopen(os.dup(reading.fileno()))

    @property
    def returncode(self):
        return self._process.exitcode

    def kill(self):
        self._process.kill()

    def communicate(self):
        self._process.join()
        self.stdout.close()


def _run(arguments, env, stdout, log):
    os.environ.clear()
    os.environ.update(env)
    os.dup2(stdout.fileno(), 1)
    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT), 2)
    sys.stdout, sys.stderr = (os.fdopen(number, "w", buffering=1) for number in (1, 2))
    sys.argv[1:] = arguments
    clock.larrey()
