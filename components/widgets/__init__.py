"""Small building blocks of the page, as Dash components."""
