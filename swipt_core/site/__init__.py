"""A real site: a scenario from its log, and the prediction checked against that log."""
