"""Depots, sites and their coordinator agree on who sends what where."""
