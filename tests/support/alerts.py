"""CAP alerts for the tests."""


def alert(
    status="Actual",
    kind="Alert",
    sent="2026-05-04T08:30:00+02:00",
    area="<circle>50.0,10.0 0.2</circle>",
    *,
    number=1,
    references="",
    headline="Train derailed",
    expires="",
):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>derailment-{number}</identifier>
  <sender>control@example.org</sender>
  <sent>{sent}</sent>
  <status>{status}</status>
  <msgType>{kind}</msgType>
  <scope>Public</scope>{references and f"<references>{references}</references>"}
  <info>
    <category>Transport</category>
    <event>Rail accident</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    {expires and f"<expires>{expires}</expires>"}<headline>{headline}</headline>
    <area><areaDesc>Level crossing</areaDesc>{area}</area>
  </info>
</alert>
"""


def _sent(number):
    return f"2026-05-04T08:{29 + number}:00+02:00"


def follow_up(kind, number, *earlier, **fields):
    """The message of that number in a series, which refers to the earlier ones of these numbers."""
    references = " ".join(f"control@example.org,derailment-{each},{_sent(each)}" for each in earlier)
    return alert(kind=kind, sent=_sent(number), number=number, references=references, **fields)
