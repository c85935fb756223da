"""The flags that say how the agents talk, and how they bargain for a transport plan."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from larrey.runners.commands import options
from larrey.runners.named_values import named_values


@dataclass(frozen=True)
class Messaging:
    transport: options.TransportName = "xmpp"
    xmpp_server: Annotated[
        str | None,
        Option(
            metavar="[USER@]HOST[:PORT]", help="Use this server, not the embedded one. Password: LARREY_XMPP_PASSWORD."
        ),
    ] = None
    xmpp_ca: Annotated[Path | None, Option(help="The certificate, or authority, by which to trust that server.")] = None
    fault: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=RATE",
            help="Disturb the memory transport: loss, repeat, delay, partition or crash. Repeatable.",
        ),
    ] = None
    seed: options.Seed = 0
    trace: Annotated[Path | None, Option(help="Write every message as a line of JSON.")] = None

    def arguments(self) -> dict[str, Any]:
        """As the Python interface names them."""
        named = dict(vars(self))
        named["faults"] = named_values("--fault", named.pop("fault"))
        return named


@dataclass(frozen=True)
class Negotiation:
    protocol: Annotated[str, Option(help="How to negotiate: market, classic, exact, or a Python file.")] = "market"
    objective: options.ObjectiveName = "time"
    seconds: options.Seconds = None

    def arguments(self) -> dict[str, Any]:
        return dict(vars(self))
