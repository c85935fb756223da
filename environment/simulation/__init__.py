"""A discrete-event model of the whole response. The policy that decides is passed in."""
