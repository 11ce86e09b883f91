"""Slot-by-slot simulation. It uses only drawn gains and a scheduler's rule, no analysis."""
