"""`larrey hosts` and `larrey agent`: agents on machines of their own."""

from json import dumps
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from larrey.runners.commands import options


def hosts(
    folder: Annotated[Path, Argument(help="Where Prosody's configuration and the accounts go.")],
    host: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME=ROLE/ID,...]...",
            help="As in north=hospital/H1,vehicle/A1. A bare name is an account for notices.",
        ),
    ] = None,
    server: Annotated[str, Option(help="The name or address by which the hosts reach Prosody.")] = "localhost",
    port: Annotated[int, Option(min=1, max=65535, help=options.PORT_HELP)] = 5222,
    listen: options.Listen = "127.0.0.1",
    patience: Annotated[
        float,
        Option(min=2, max=600, help="The seconds for which a host is waited for. A plan may take six times as long."),
    ] = 5,
    json: options.Json = False,
) -> None:
    """Set up Prosody for agents on other machines.

    It writes the configuration, certificate and accounts. Run again, it keeps the passwords of hosts that stay.
    """
    from larrey.agents.hosts.login_file import LoginFile
    from larrey.runners.hosts.prosody import set_up

    written = set_up(folder, host or [], server, port, listen, patience)
    if json:
        print(dumps({name: str(path) for name, path in written.items()}, indent=2))
        return
    print(f"Start Prosody:  prosody -F --config {written.pop('prosody.cfg.lua')}")
    print(f"Start Larrey:   larrey serve --xmpp {written.pop('larrey')}")
    for name, path in written.items():
        if LoginFile.read(path).hosts[name]:
            print(f"For {name}:  copy {path} and ca.pem beside it, and run  larrey agent {path.name} --status FILE")
        else:
            print(f"For {name}:  for notices, sign in with any XMPP client, using the account in {path}")


def agent(
    account: Annotated[Path, Argument(help="The host's file, as `larrey hosts` wrote it.")],
    status: Annotated[
        Path | None,
        Option(help="A JSON or YAML file with free beds, stock or position. It is read again whenever it changes."),
    ] = None,
    orders: Annotated[Path | None, Option(help="Keep the orders in force in this file, as JSON.")] = None,
    json: options.Json = False,
) -> None:
    """Run the agents of a hospital, vehicle, depot or site here.

    With --json, each change of orders is printed as a line.
    """
    import asyncio
    from contextlib import suppress

    from larrey.agents.hosts.login_file import LoginFile
    from larrey.runners.hosts.residence import Residence
    from larrey.runners.logs import log_to_stderr

    options.spare_inputs([orders], account, status)
    log_to_stderr()
    residence = Residence(LoginFile.read(account), status, orders, json)
    with suppress(KeyboardInterrupt):
        asyncio.run(residence.run())
