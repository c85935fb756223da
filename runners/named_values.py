"""Reads NAME=VALUE pairs, as flags and query strings give them."""

from collections.abc import Iterable

from larrey.ontology.errors import refusal


def named_values(flag: str, pairs: Iterable[str] | None) -> dict[str, str]:
    values = {}
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        if not equals:
            raise refusal(flag, f"expected NAME=VALUE, not '{pair}'")
        values[name.strip()] = value.strip()
    return values
