"""A schedule of tasks and trips, and its checker."""
