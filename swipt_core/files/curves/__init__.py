"""A harvester's measured curve, read from a table."""
