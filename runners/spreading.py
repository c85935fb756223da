"""Spreads pieces of work over this machine's cores, or over a Dask cluster."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import Any

from larrey.ontology.errors import refusal

#: Runs a function on each piece, and gives the results as they come.
_Spread = Callable[[Callable[[Any], Any], list[Any]], Iterator[Any]]


def spreading(workers: int | None, scheduler: str | None) -> AbstractContextManager[_Spread]:
    return _on_dask(scheduler) if scheduler else _on_cores(workers)


@contextmanager
def _on_cores(workers: int | None) -> Iterator[_Spread]:
    # Ctrl+C is for the parent, which ends the pool.
    with multiprocessing.get_context("spawn").Pool(workers, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield pool.imap_unordered


@contextmanager
def _on_dask(scheduler: str) -> Iterator[_Spread]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise refusal("--dask", "Dask is not installed; install Larrey with its 'dask' extra") from None
    try:
        client = Client(scheduler, timeout=10)
    except ValueError as error:
        raise refusal("--dask", str(error)) from error
    with client:
        # As partials, so that Dask does not look inside the arguments for tasks of its own.
        yield lambda run, work: (
            future.result() for future in as_completed([client.submit(partial(run, each), pure=False) for each in work])
        )
