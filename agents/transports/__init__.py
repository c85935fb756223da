"""Ways to carry messages between agents. The agents are the same on all of them."""
