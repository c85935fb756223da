"""One module for each version. A released one is never edited."""
