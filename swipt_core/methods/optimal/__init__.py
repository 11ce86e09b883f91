"""The best schedulers: the one who has the highest score decodes."""
