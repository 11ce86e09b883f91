"""Scheduling on a measurement whose normal score Ẑ has the correlation ρ with the true gain's Z.

The measured gain has the same law as the true one, so the same users are served as often as with
ρ = 1. Only what a user then decodes or gives up changes: it becomes its mean given the measurement.
"""
