"""The engine's negotiation: concession and pairwise exchange over vehicles' trips and hospitals' queues."""
