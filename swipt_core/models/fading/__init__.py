"""Fading laws, and what the methods need of one: its range, percentiles and quadrature."""
