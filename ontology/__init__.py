"""What things are: the OWL ontology, its reasoning, typed records and triage rules."""
