"""Hospitals, vehicles and depots whose agents run on machines of their own, and speak for themselves over XMPP."""
