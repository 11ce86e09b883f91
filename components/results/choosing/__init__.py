"""What Choose answers to a requirement. `by_model` and `on_log` each give the same `Answer`."""
