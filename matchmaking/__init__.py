"""Who suits whom and at what cost: suitability, objectives, the plan and its checker."""
