"""The agents of a live incident: they hear of each change, and what they agree becomes orders."""
