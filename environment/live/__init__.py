"""A live incident as a log of reports, and the facts that follow from replaying it."""
