"""Responders, crews and their coordinator keep one schedule right as things change."""
