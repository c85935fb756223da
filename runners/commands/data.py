"""The commands for a server's data: `larrey token`, `backup` and `restore`."""

from json import dumps
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from larrey.ontology.errors import refusal
from larrey.runners.commands import options

USUAL_DATA = Path("larrey-data")
Data = Annotated[Path | None, Option(help="The folder of the database and certificate.  [default: larrey-data]")]
DatabaseUrl = Annotated[
    str | None,
    Option("--database", envvar="LARREY_DATABASE", metavar="URL", help="PostgreSQL, in place of SQLite in --data."),
]


def token(
    role: Annotated[
        Literal["commander", "responder", "hospital", "viewer"] | None, Option(help="Make a token for this role.")
    ] = None,
    for_: Annotated[
        str | None,
        Option("--for", "--hospital", metavar="ID", help="The one hospital, vehicle or responder that it speaks for."),
    ] = None,
    holder: Annotated[str | None, Option(metavar="NAME", help="What the log calls its holder.")] = None,
    hours: Annotated[float, Option(help="How long it lasts.")] = 72,
    revoke: Annotated[
        str | None, Option(metavar="ID", help="End the token with this id, or this token, at once.")
    ] = None,
    list_: Annotated[bool, Option("--list", help="Show all tokens' ids, roles and ends.")] = False,
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Make, list or revoke access tokens.

    It works while the server runs.
    """
    from pydantic_core import to_json

    from larrey.environment.live.reports import Role
    from larrey.environment.storage.database import Database
    from larrey.environment.storage.tokens import MOST_HOURS, Tokens, digest_of
    from larrey.runners.console import printable, warn

    if sum(map(bool, (role, revoke, list_))) != 1:
        raise refusal("--role, --revoke, --list", "give exactly one of them")
    if not 0 < hours <= MOST_HOURS:
        raise refusal("--hours", f"should be above 0 and at most {MOST_HOURS:,}, but is {hours:g}")
    with Database.at(data or USUAL_DATA, database, must_exist=not role) as store:
        tokens = Tokens(store)
        if role:
            issued = tokens.issue(Role(role), holder, for_, hours)
            if role == "hospital" and not for_:
                warn(["without --for ID, a hospital's token sees no patient and sets no beds."])
            print(issued.model_dump_json(indent=2) if json else issued.token)
            return
        known = tokens.by_digest().get(digest_of(revoke or ""))
        revoked = known.id if known else revoke
        if revoked and not tokens.revoke(revoked):
            raise refusal("--revoke", "there is no such token; --list shows their ids")
        grants = [each for each in tokens.by_digest().values() if list_ or each.id == revoked]
    if json:
        print(to_json(grants, indent=2).decode())
        return
    for each in grants:
        end = "revoked" if each.revoked else f"until {each.expires:%Y-%m-%d %H:%M} UTC"
        print(printable(f"{each.id}  {each.role:9}  {end:26}  {each.name}"))


def backup(
    file: Annotated[Path, Argument(help="The file to write.")],
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Copy all incidents, maps and tokens into one file.

    It works while the server runs.
    """
    from larrey.environment.storage.backup import back_up
    from larrey.environment.storage.database import Database

    with Database.at(data or USUAL_DATA, database, must_exist=True) as store:
        events = back_up(store, file)
    print(dumps({"events": events}) if json else f"{events:,} events are in {file}.")


def restore(
    file: Annotated[Path, Argument(help="A backup.")],
    data: Data = None,
    database: DatabaseUrl = None,
    json: options.Json = False,
) -> None:
    """Put a backup into a folder or database that has no incidents."""
    from larrey.environment.storage.backup import restore as put_back
    from larrey.environment.storage.database import Database

    with Database.at(data or USUAL_DATA, database) as store:
        events = put_back(file, store)
    print(dumps({"events": events}) if json else f"{events:,} events are in {store.name}.")
