"""The reports `estimate`, `teams`, `priority` and `heading`.

The tables stay as they are. The number makes an earlier release refuse a log that it could not replay.
"""

revision = "2"
down_revision = "1"


def upgrade() -> None:
    pass
