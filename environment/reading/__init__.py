"""Readers that turn the files people have into scenario records."""
