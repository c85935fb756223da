"""Reads OWL files into axioms. Classes and properties are known by the last part of their IRI."""
