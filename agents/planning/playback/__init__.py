"""`larrey evacuate`: plays a scenario to the engine in order of time."""
