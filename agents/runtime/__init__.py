"""What all agents are built on: the base class, messages, their counting, and the loop that delivers them."""
