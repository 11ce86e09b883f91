"""Bringing files in and taking results away."""
