"""What depots can send to sites, at what cost, and how soon they could answer a call."""
