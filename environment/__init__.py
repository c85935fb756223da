"""The world: the scenario, its readers, roads and generators."""
