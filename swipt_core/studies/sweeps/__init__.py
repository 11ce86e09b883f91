"""Results against one varied number."""
