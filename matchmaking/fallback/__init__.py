"""Where a site sends its patients while it has no link to the planner."""
