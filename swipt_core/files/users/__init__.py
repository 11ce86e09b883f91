"""Users and their mean gains, read from a table."""
