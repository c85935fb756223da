"""The ways in which agents reach a plan."""
