"""`larrey serve`: live incidents over HTTP."""
