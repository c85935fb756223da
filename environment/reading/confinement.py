"""Runs a library that cannot limit itself in a process of its own, where its time and memory can be limited."""

import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any


def ask(module: str, question: bytes, seconds: float) -> Any:
    """The answer of a module whose main calls `answer`.

    Raises ValueError with the module's refusal, TimeoutError, or MemoryError if the process dies.
    """
    try:
        ended = subprocess.run(
            [sys.executable, "-P", "-m", module], input=question, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    if ended.returncode:
        raise MemoryError
    reply = json.loads(ended.stdout)
    if "refusal" in reply:
        raise ValueError(reply["refusal"])
    return reply["answer"]


def answer(work: Callable[[bytes], object], most_bytes: int, spelled: Callable[[Any], str] = str) -> None:
    """`work` refuses by raising ValueError. `spelled` words what JSON cannot hold."""
    # Not every system has these limits, or lets them be set.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        reply = {"answer": work(sys.stdin.buffer.read())}
    except ValueError as error:
        reply = {"refusal": str(error)}
    print(json.dumps(reply, default=spelled))
