"""The `larrey` command."""

import io
import signal
import sys
from collections.abc import Callable
from inspect import getdoc
from typing import Any

import typer
from typer.core import TyperGroup

from larrey.ontology.errors import InputError, UnsoundPlanError
from larrey.runners.commands.allocate import allocate, sites
from larrey.runners.commands.data import backup, restore, token
from larrey.runners.commands.evacuate import evacuate
from larrey.runners.commands.exporting import export, query
from larrey.runners.commands.groups import with_groups_spread
from larrey.runners.commands.hosts import agent, hosts
from larrey.runners.commands.importing import import_
from larrey.runners.commands.match import match
from larrey.runners.commands.plan import demo, plan
from larrey.runners.commands.prepare import prepare
from larrey.runners.commands.route import route
from larrey.runners.commands.schedule import generate, schedule
from larrey.runners.commands.serve import serve
from larrey.runners.commands.simulate import simulate
from larrey.runners.commands.study import study, trace
from larrey.runners.commands.triage import triage

BAD_INPUT, FAILED = 2, 1

_SECTIONS: dict[str, list[Callable[..., None]]] = {
    "Start here": [demo, evacuate, plan, serve],
    "Other questions about an incident": [triage, match, sites, allocate, schedule, route],
    "Files": [import_, export, query],
    "Before an incident": [prepare, simulate, generate],
    "Keeping a server": [token, backup, restore, hosts, agent],
    "Research on protocols": [study, trace],
}


def _name(command: Callable[..., None]) -> str:
    return command.__name__.rstrip("_")


class _InSections(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for title, commands in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(_name(each).ljust(width), str(getdoc(each)).splitlines()[0]) for each in commands])


app = typer.Typer(
    cls=_InSections,
    help="Who goes in which vehicle to which hospital, when there are more injured people than both.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for section in _SECTIONS.values():
    for command in section:
        app.command(_name(command))(with_groups_spread(command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Being terminated tidies up as Ctrl+C does, which a shell has its background jobs ignore.
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        app()
    except (InputError, OSError, UnsoundPlanError) as error:
        from larrey.runners.console import printable

        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
