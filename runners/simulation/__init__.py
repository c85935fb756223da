"""Many runs of the simulator, and what they show together."""
