"""The agents of an evacuation, one module for each role."""
