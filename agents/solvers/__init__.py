"""The exact solvers that a coordinator calls. They take and return plain values."""
