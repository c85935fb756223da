"""CAP alerts for the tests."""


def alert(status="Actual", kind="Alert", sent="2026-05-04T08:30:00+02:00", area="<circle>50.0,10.0 0.2</circle>"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>derailment-1</identifier>
  <sender>control@example.org</sender>
  <sent>{sent}</sent>
  <status>{status}</status>
  <msgType>{kind}</msgType>
  <scope>Public</scope>
  <info>
    <category>Transport</category>
    <event>Rail accident</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <headline>Train derailed</headline>
    <area><areaDesc>Level crossing</areaDesc>{area}</area>
  </info>
</alert>
"""
