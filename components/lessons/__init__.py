"""Lessons: their format, the built-in ones, and the panels that play and make them."""
