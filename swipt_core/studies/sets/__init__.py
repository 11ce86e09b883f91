"""Listing and choosing among the sets S_a."""
