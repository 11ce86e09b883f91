"""Answering requests: routes, their limits and their headers."""
