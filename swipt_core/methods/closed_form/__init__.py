"""Tables III to VI of the paper."""
