"""Answering requests: routes, their limits, and the sharing of one process."""
