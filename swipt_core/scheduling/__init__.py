"""The schedulers, their rules for one slot, and `evaluate`."""
