"""What all results have in common."""

from pydantic import BaseModel, ConfigDict


class Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class TopicCount(Part):
    stage: str
    resource: str | None
    sweep: int | None
    count: int


class MessageCounts(Part):
    total: int
    bytes: int
    by_stage: dict[str, int]
    by_topic: list[TopicCount]
    #: The longest chain of messages in which each could have caused the next.
    rounds: int
    #: For each role, the most messages that one agent of it sent and received.
    busiest: dict[str, int]
