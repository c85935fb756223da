"""The evacuation engine, and a folder for each other kind of planning that sets agents to work."""
