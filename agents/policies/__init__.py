"""Who decides in a simulation: Larrey's agents, or crews on their own."""
