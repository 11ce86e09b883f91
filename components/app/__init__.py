"""The Dash app: building it, serving it, its headers and its few plain routes."""
