"""The messages in the Common Alerting Protocol that have opened, updated or cancelled an incident."""

from typing import Literal

from pydantic import AwareDatetime

from larrey.environment.live.reports.report import LogReport, Subject
from larrey.ontology.records import Record, Site


class MessageId(Record):
    """What the protocol names a message by."""

    sender: str
    identifier: str
    sent: AwareDatetime | None = None


class AlertMessage(LogReport):
    """Only an upload of the message makes one."""

    kind: Literal["alert"] = "alert"
    message: MessageId
    type: Literal["alert", "update", "cancel"]
    references: tuple[MessageId, ...] = ()
    #: The sender's own names for the incident.
    incidents: tuple[str, ...] = ()
    headline: str | None = None
    expires: AwareDatetime | None = None
    all_clear: bool = False
    #: Its areas, under the ids that they got in the incident.
    sites: tuple[Site, ...] = ()
    #: It came after a message that supersedes it, and is kept only because others may refer to it.
    is_outdated: bool = False

    @property
    def subject(self) -> Subject:
        return self.kind, self.message.model_dump_json()
