"""Access tokens. Only a digest of each is stored, so the database gives nobody a way in."""

import hashlib
import secrets
from datetime import datetime, timedelta

import sqlalchemy as sa
from pydantic import BaseModel

from larrey.environment.live.events import Author, now
from larrey.environment.live.reports import Role
from larrey.environment.storage.database import Database
from larrey.environment.storage.tables import TOKENS

USUAL_HOURS, MOST_HOURS = 72, 24 * 366 * 10


class TokenRights(BaseModel):
    """What a token allows, without the token."""

    id: str
    role: Role
    name: str
    speaks_for: str | None
    expires: datetime
    revoked: datetime | None = None

    @property
    def is_valid(self) -> bool:
        return self.revoked is None and now() < self.expires

    @property
    def author(self) -> Author:
        return Author(self.id, self.name, self.role, self.speaks_for)


class Issued(TokenRights):
    token: str


def digest_of(token: str) -> str:
    """A token is 256 random bits, so a plain hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Tokens:
    def __init__(self, database: Database) -> None:
        self._database = database

    def issue(self, role: Role, name: str | None, speaks_for: str | None, hours: float) -> Issued:
        token, expires = f"larrey_{secrets.token_urlsafe(32)}", now() + timedelta(hours=hours)
        name = name or speaks_for or role.value
        grant = TokenRights(id=secrets.token_hex(4), role=role, name=name, speaks_for=speaks_for, expires=expires)
        with self._database.writing() as connection:
            connection.execute(TOKENS.insert(), dict(grant) | {"role": role.value, "digest": digest_of(token)})
        return Issued(**dict(grant), token=token)

    def revoke(self, grant: str) -> bool:
        """Says whether there is such a token."""
        revoking = TOKENS.update().values(
            revoked=sa.func.coalesce(TOKENS.c.revoked, sa.literal(now(), TOKENS.c.revoked.type))
        )
        with self._database.writing() as connection:
            return bool(connection.execute(revoking.where(TOKENS.c.id == grant)).rowcount)

    def by_digest(self) -> dict[str, TokenRights]:
        with self._database.reading() as connection:
            rows = connection.execute(TOKENS.select().order_by(TOKENS.c.expires)).mappings()
            return {row["digest"]: TokenRights.model_validate(dict(row)) for row in rows}
