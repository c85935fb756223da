"""`larrey serve`, and the commands for its data: `token`, `backup` and `restore`."""

import json as json_text
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options

if TYPE_CHECKING:
    from larrey.runners.server.serving import FirstIncident

_USUAL_DATA = Path("larrey-data")
Data = Annotated[Path | None, Option(help="The folder of the database and certificate.  [default: larrey-data]")]
DatabaseUrl = Annotated[
    str | None,
    Option("--database", envvar="LARREY_DATABASE", metavar="URL", help="PostgreSQL, in place of SQLite in --data."),
]


def serve(
    scenario: options.ScenarioFile = None,
    data: Data = None,
    database: DatabaseUrl = None,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any that is free.")] = 8000,
    host: Annotated[str, Option(help="The address to listen on; 0.0.0.0 for all.")] = "127.0.0.1",
    name: Annotated[
        list[str] | None, Option(help="A name or address by which devices reach the server. Repeatable.")
    ] = None,
    tls: Annotated[
        bool, Option("--tls", help="Serve HTTPS, with a generated certificate unless one is given.")
    ] = False,
    certificate: Annotated[Path | None, Option(help="A certificate in PEM; implies --tls.")] = None,
    key: Annotated[Path | None, Option(help="Its key, if that is in another file.")] = None,
    demo: Annotated[bool, Option("--demo", help="Play a drill in a generated town.")] = False,
    drill: Annotated[bool, Option("--drill", help="The scenario is a drill, not a real incident.")] = False,
    zone: Annotated[str | None, Option(help="Its time zone.  [default: that of its start, or of this machine]")] = None,
    roads: options.Roads = None,
    patients: options.Patients = None,
    hospitals: options.Hospitals = None,
    vehicles: options.Vehicles = None,
    ontology: options.Ontologies = None,
    surge: options.Surge = None,
    set_: options.Set = None,
    xmpp: Annotated[
        Path | None, Option(metavar="FILE", help="The server's account, as `larrey hosts` wrote it.")
    ] = None,
    transport: options.TransportName = "memory",
    smtp: Annotated[str | None, Option(metavar="URL", help="For notices: smtp[s]://[USER@]HOST[:PORT].")] = None,
    mail_from: Annotated[str, Option(help="The sender of notices by e-mail.")] = "larrey@localhost",
    sms_webhook: Annotated[
        str | None, Option(metavar="URL", help="For notices: the address of an SMS gateway.")
    ] = None,
    tiles: Annotated[str | None, Option(metavar="URL", help="Map tiles, as in http://HOST/{z}/{x}/{y}.png.")] = None,
    tak: Annotated[str | None, Option(metavar="URL", help="Feed TAK: tcp://HOST:PORT or udp://HOST:PORT.")] = None,
    rate: Annotated[float, Option(min=1, help="Requests a second for each token and address.")] = 1000,
    json: options.Json = False,
) -> None:
    """Run live incidents: the API, the console, the field app and the hospital board."""
    import asyncio
    import tempfile

    from larrey.agents.hosts.account import Account
    from larrey.environment.storage.database import Database
    from larrey.runners.logs import log_to_stderr
    from larrey.runners.server import gateways, listening, serving
    from larrey.runners.server.demo import play
    from larrey.runners.server.service import Setup

    log_to_stderr()
    tables = {"patients": patients, "hospitals": hospitals, "vehicles": vehicles}
    first = _first_incident(
        scenario, roads, tables, ontology or [], options.settings_from(set_, surge=surge), drill, zone
    )
    ways = {"EmailService": gateways.email_gateway(smtp, mail_from)} if smtp else {}
    ways |= {"SMSService": gateways.sms_gateway(sms_webhook)} if sms_webhook else {}
    account, names = Account.read(xmpp) if xmpp else None, listening.names_of(host, name or [])
    if tiles and not tiles.startswith(("http://", "https://")):
        raise refusal("--tiles", "expected an address that starts with http:// or https://")

    with ExitStack() as stack:
        data = data or (
            Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="larrey-"))) if demo else _USUAL_DATA
        )
        store = stack.enter_context(Database.at(data, database))
        stack.enter_context(store.exclusively())
        files = listening.tls_files(data / "tls", names, certificate, key) if tls or certificate else None
        listener = stack.enter_context(listening.bound(host, port))
        url = listening.origin(names[0], listener, files)
        if not (files or listening.is_loopback(listener)):
            print("note: without --tls, tokens and patients' data cross the network in the clear.", file=sys.stderr)

        def announce(token: str | None) -> None:
            link = token and f"{url}/#token={token}"
            lines = [f"Larrey is at {url}", *([f"Sign in as commander: {link}"] if link else [])]
            print(json_text.dumps({"url": url, "sign_in": link}) if json else "\n".join(lines), flush=True)

        setup = Setup(rate, transport == "xmpp", account, ways, tiles, files.authority if files else None, tak)
        asyncio.run(serving.serve(store, setup, listener, files, first, announce, play if demo else None))


def _first_incident(
    scenario: Path | None,
    roads: Path | None,
    tables: dict[str, Path | None],
    ontologies: list[Path],
    settings: dict[str, object],
    drill: bool,
    zone: str | None,
) -> "FirstIncident | None":
    from larrey.environment.reading.loader import load_world
    from larrey.runners.server.serving import FirstIncident

    given = {section: path for section, path in tables.items() if path}
    if not (scenario or roads or given):
        if ontologies or settings or drill or zone:
            raise refusal("--ontology, --set, --drill, --zone", "these are for an incident; give a scenario or tables")
        return None
    world = load_world(scenario or {}, roads=roads, tables=given, extensions=ontologies, settings=settings)
    if roads is None and scenario and world.scenario.roads:
        roads = scenario.parent / world.scenario.roads.replace("\\", "/")
    return FirstIncident(world, drill, zone, roads, ontologies)


def token(
    role: Annotated[
        Literal["commander", "responder", "hospital", "viewer"] | None, Option(help="Make a token for this role.")
    ] = None,
    for_: Annotated[
        str | None,
        Option("--for", "--hospital", metavar="ID", help="The one hospital, vehicle or responder that it speaks for."),
    ] = None,
    name: Annotated[str | None, Option(help="What the log calls its holder.")] = None,
    hours: Annotated[float, Option(help="How long it lasts.")] = 72,
    revoke: Annotated[
        str | None, Option(metavar="ID", help="End the token with this id, or this token, at once.")
    ] = None,
    list_: Annotated[bool, Option("--list", help="Show all tokens' ids, roles and ends.")] = False,
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Make, list or revoke access tokens. It works while the server runs."""
    from pydantic_core import to_json

    from larrey.environment.live.reports import Role
    from larrey.environment.storage.database import Database
    from larrey.environment.storage.tokens import MOST_HOURS, Tokens, digest_of
    from larrey.runners.console import printable, warn

    if sum(map(bool, (role, revoke, list_))) != 1:
        raise refusal("--role, --revoke, --list", "give exactly one of them")
    if not 0 < hours <= MOST_HOURS:
        raise refusal("--hours", f"should be above 0 and at most {MOST_HOURS:,}, but is {hours:g}")
    with Database.at(data or _USUAL_DATA, database, must_exist=not role) as store:
        tokens = Tokens(store)
        if role:
            issued = tokens.issue(Role(role), name, for_, hours)
            warn(
                ["without --for ID, a hospital's token sees no patient and sets no beds."]
                if role == "hospital" and not for_
                else []
            )
            print(issued.model_dump_json(indent=2) if json else issued.token)
            return
        known = tokens.by_digest().get(digest_of(revoke or ""))
        if revoke and not tokens.revoke(known.id if known else revoke):
            raise refusal("--revoke", "there is no such token; --list shows their ids")
        grants = [each for each in tokens.by_digest().values() if list_ or each.id == (known.id if known else revoke)]
    ends = ("revoked" if each.revoked else f"until {each.expires:%Y-%m-%d %H:%M} UTC" for each in grants)
    lines = (
        printable(f"{each.id}  {each.role:9}  {end:26}  {each.name}") for each, end in zip(grants, ends, strict=True)
    )
    print(to_json(grants, indent=2).decode() if json else "\n".join(lines))


def backup(
    file: Annotated[Path, Argument(help="The file to write.")],
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Copy all incidents, maps and tokens into one file. It works while the server runs."""
    from larrey.environment.storage.backup import back_up
    from larrey.environment.storage.database import Database

    with Database.at(data or _USUAL_DATA, database, must_exist=True) as store:
        events = back_up(store, file)
    print(json_text.dumps({"events": events}) if json else f"{events:,} events are in {file}.")


def restore(
    file: Annotated[Path, Argument(help="A backup.")],
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Put a backup into a folder or database that has no incidents."""
    from larrey.environment.storage.backup import restore as put_back
    from larrey.environment.storage.database import Database

    with Database.at(data or _USUAL_DATA, database) as store:
        events = put_back(file, store)
    print(json_text.dumps({"events": events}) if json else f"{events:,} events are in {store.name}.")
