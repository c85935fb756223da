"""Who decides: the agents, their protocols and the transports between them."""
