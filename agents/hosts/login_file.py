"""The file with which a host, or the server, logs in. `larrey hosts` writes them."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field

from larrey.agents.transports.xmpp_server import Server
from larrey.environment.reading.document import read_document
from larrey.environment.reading.drafts import Findings
from larrey.environment.reading.validation import validated
from larrey.ontology.errors import InputError, refusal
from larrey.ontology.records import Id, Record

PATIENCE = 5


class LoginFile(Record):
    server: Id
    port: Annotated[int, Field(ge=1, le=65535)] = 5222
    user: Id
    password: str = Field(repr=False)
    #: The authority that signed the server's certificate, relative to this file.
    ca: Path
    #: By host, the agents for which it may speak. The server's file lists all, and a host's its own.
    hosts: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    #: The seconds for which the other side may be silent. All other deadlines are in step with it.
    patience: Annotated[float, Field(ge=2, le=600)] = PATIENCE

    @classmethod
    def read(cls, path: Path) -> Self:
        findings = Findings()
        account = validated(cls, read_document(path, [], "not a file written by `larrey hosts`"), str(path), findings)
        if account is None or findings.problems:
            raise InputError(*findings.problems)
        if not (authority := path.parent / account.ca).is_file():
            raise refusal(path, f"{authority} is missing; copy it along", "ca")
        return account.model_copy(update={"ca": authority})

    @property
    def login(self) -> Server:
        return Server(self.server, self.port, self.user, self.password, self.ca)
