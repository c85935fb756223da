"""`larrey serve`."""

import sys
from contextlib import ExitStack
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options
from larrey.runners.commands.data import USUAL_DATA, Data, DatabaseUrl
from larrey.runners.commands.inputs import Inputs

if TYPE_CHECKING:
    from larrey.runners.server.serving import FirstIncident


def serve(
    inputs: Inputs,
    data: Data = None,
    database: DatabaseUrl = None,
    standby: Annotated[
        bool, Option("--standby", help="Follow the log in --database, and take over when its server fails.")
    ] = False,
    port: Annotated[int, Option(min=0, max=65535, help=options.PORT_HELP)] = 8000,
    host: options.Listen = "127.0.0.1",
    name: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A name or address by which devices reach it. Repeatable."),
    ] = None,
    tls: Annotated[
        bool, Option("--tls", help="Serve HTTPS, with a generated certificate unless one is given.")
    ] = False,
    certificate: Annotated[Path | None, Option(help="A certificate in PEM; implies --tls.")] = None,
    key: Annotated[Path | None, Option(help="Its key, if that is in another file.")] = None,
    demo: Annotated[bool, Option("--demo", help="Play a drill in a generated town.")] = False,
    drill: options.Drill = False,
    zone: Annotated[str | None, Option(help="Its time zone.  [default: that of its start, or of this machine]")] = None,
    xmpp: Annotated[
        Path | None, Option(metavar="FILE", help="The server's account, as `larrey hosts` wrote it.")
    ] = None,
    transport: options.TransportName = "memory",
    protocol: Annotated[str, Option(help="peer, or a Python file with a protocol of your own.")] = "peer",
    smtp: Annotated[str | None, Option(metavar="URL", help="For notices: smtp[s]://[USER@]HOST[:PORT].")] = None,
    mail_from: Annotated[str, Option(help="The sender of notices by e-mail.")] = "larrey@localhost",
    sms_webhook: Annotated[
        str | None, Option(metavar="URL", help="For notices: the address of an SMS gateway.")
    ] = None,
    tiles: Annotated[str | None, Option(metavar="URL", help="Map tiles, as in http://HOST/{z}/{x}/{y}.png.")] = None,
    tak: options.Tak = None,
    rate: Annotated[float, Option(min=1, help="Requests a second for each token and address.")] = 1000,
    json: options.Json = False,
) -> None:
    """Run the console, the field app, the hospital board and the API.

    A scenario or tables open the first incident. --port 0 takes any port that is free.
    """
    import asyncio
    import tempfile

    from larrey.agents.hosts.login_file import LoginFile
    from larrey.agents.protocols.catalogue import find_evacuation_protocol
    from larrey.environment.reading.own_words import read_words
    from larrey.environment.storage.database import Database
    from larrey.environment.storage.lease import Lease, exclusively
    from larrey.runners.logs import log_to_stderr
    from larrey.runners.server import gateways, listening, serving
    from larrey.runners.server.demo import play
    from larrey.runners.server.service import Setup

    log_to_stderr()
    if (rules := find_evacuation_protocol(protocol)) == "exact":
        raise refusal("--protocol", "exact is too slow for a live incident; give peer or a Python file")
    if standby and not database:
        raise refusal("--standby", "needs PostgreSQL, which both servers reach; give --database")
    first, words = _first_incident(inputs, drill, zone), read_words(inputs.hospital_words, "--hospital-words")
    ways = {"EmailService": gateways.email_gateway(smtp, mail_from)} if smtp else {}
    ways |= {"SMSService": gateways.sms_gateway(sms_webhook)} if sms_webhook else {}
    account, names = LoginFile.read(xmpp) if xmpp else None, listening.names_of(host, name or [])
    if tiles and not tiles.startswith(("http://", "https://")):
        raise refusal("--tiles", "expected an address that starts with http:// or https://")

    with ExitStack() as stack:
        if data is None:
            data = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="larrey-"))) if demo else USUAL_DATA
        store = stack.enter_context(Database.at(data, database))
        lease = stack.enter_context(Lease(store) if standby else exclusively(store))
        files = listening.own_tls(certificate, key) if certificate else None
        if tls and not files:
            files = listening.generated_tls(data / "tls", names, name or [], may_generate=not standby)
        listener = stack.enter_context(listening.bound(host, port))
        url = listening.origin(names[0], listener, files)
        if not (files or listening.is_loopback(listener)):
            print("note: without --tls, tokens and patients' data cross the network in the clear.", file=sys.stderr)

        def announce(token: str | None) -> None:
            link = token and f"{url}/#token={token}"
            lines = [f"Larrey is at {url}", *([f"Sign in as commander: {link}"] if link else [])]
            print(dumps({"url": url, "sign_in": link}) if json else "\n".join(lines), flush=True)

        authority = files.authority if files else None
        setup = Setup(rate, transport == "xmpp", account, ways, tiles, authority, tak, rules, words)
        asyncio.run(serving.serve(store, lease, setup, listener, files, first, announce, play if demo else None))


def _first_incident(inputs: Inputs, drill: bool, zone: str | None) -> "FirstIncident | None":
    from larrey.environment.reading.loader import named_roads
    from larrey.runners.server.serving import FirstIncident

    if not (inputs.scenario or inputs.roads or inputs.tables):
        stated = vars(inputs) | {"drill": drill or None, "zone": zone, "hospital_words": None}
        if flags := ", ".join(f"--{name.rstrip('_')}" for name, value in stated.items() if value is not None):
            raise refusal(flags, "this is for an incident; give a scenario or tables")
        return None
    world = inputs.load()
    roads = inputs.roads or named_roads(world.scenario, Path(inputs.scenario) if inputs.scenario else None)
    return FirstIncident(world, drill, zone, roads, inputs.ontology or [])
