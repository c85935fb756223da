"""Sweeps of protocols over generated cases, and their plots."""
