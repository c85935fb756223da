"""The roles in the papers' assignment model, on which `classic`, `market` and `plan`'s `exact` build."""
