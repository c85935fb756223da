"""How numba compiles the searches, and when it may keep the result."""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def entry(function: _Function) -> _Function:
    """Compiles a function that Python calls, and keeps the result on disk if it can.

    It may allocate nothing: that spares the counting of references, which would take much of its time.
    """
    # numba files its result under this name. Left alone, it would run old code after an upgrade of a callee's file.
    function.__qualname__ += f"_{_digest_of_sources()}"
    return cast(_Function, numba.njit(cache=_can_keep(), **_OPTIONS)(function))


def compiled(function: _Function) -> _Function:
    """The same for a function that only compiled code calls. Needing no way in from Python, it compiles far sooner."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def _digest_of_sources() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]


@cache
def _can_keep() -> bool:
    """numba tries NUMBA_CACHE_DIR, this folder and the user's cache, and raises if it can write to none."""
    try:
        numba.njit(cache=True)(lambda: None)
    except RuntimeError:
        logging.getLogger("larrey").warning(
            "note: the schedule's search is compiled anew at each start, since there is nowhere to keep it; "
            "set NUMBA_CACHE_DIR to a folder that only this user can write to."
        )
        return False
    return True
