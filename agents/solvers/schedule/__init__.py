"""The searches for a schedule, and the bound on what they can find."""
