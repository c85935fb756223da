"""Turns each format of file into grids of text, so that one reader serves them all."""
