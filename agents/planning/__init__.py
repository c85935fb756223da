"""The engine that plans a whole evacuation, and what feeds it."""
