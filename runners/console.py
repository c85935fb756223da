"""Printing to the terminal. Users' text stays text: never markup, never a control sequence."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Column, Table

_WIDTH_OF_A_FILE = 240
_SECONDS_BETWEEN_LOG_LINES = 5


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if is_terminal else _WIDTH_OF_A_FILE
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def table(*headers: str, numbers: Iterable[str] = ()) -> Table:
    columns = (Column(each, justify="right" if each in numbers else "left", overflow="fold") for each in headers)
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"note: {printable(warning)}", file=sys.stderr)


@contextmanager
def progress_display() -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal; elsewhere a line every few seconds, and so nothing on a short run."""
    if sys.stderr.isatty():
        with console(stderr=True).status("starting") as status:
            yield status.update
        return
    last = time.monotonic()

    def log(text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LOG_LINES:
            last = time.monotonic()
            print(text, file=sys.stderr)

    yield log
