"""The ways to compute a long-run result: exact integrals, closed forms and optimal rules."""
