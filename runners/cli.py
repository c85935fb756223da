"""The `larrey` command."""

import io
import signal
import sys

import typer

from larrey.ontology.errors import InputError, UnsoundPlanError
from larrey.runners.commands.allocate import allocate, sites
from larrey.runners.commands.exporting import export, query
from larrey.runners.commands.importing import import_
from larrey.runners.commands.hosts import agent, hosts
from larrey.runners.commands.match import match
from larrey.runners.commands.plan import demo, plan
from larrey.runners.commands.prepare import prepare
from larrey.runners.commands.route import route
from larrey.runners.commands.schedule import generate, schedule
from larrey.runners.commands.serve import backup, restore, serve, token
from larrey.runners.commands.simulate import simulate
from larrey.runners.commands.study import study, trace
from larrey.runners.commands.triage import triage

BAD_INPUT, FAILED = 2, 1

app = typer.Typer(
    help="Who goes in which vehicle to which hospital, when there are more injured people than both.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (demo, triage, plan, match, sites, allocate, prepare, schedule, simulate, generate, route, study, trace):
    app.command()(command)
for operation in (serve, token, backup, restore, hosts, agent):
    app.command()(operation)
app.command("import")(import_)
app.command()(export)
app.command()(query)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Being terminated tidies up as Ctrl+C does.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        app()
    except (InputError, OSError, UnsoundPlanError) as error:
        from larrey.runners.console import printable

        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILED)
