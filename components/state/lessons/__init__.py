"""Lessons: their format, the built-in ones, and the parts of the page that a step can show."""
