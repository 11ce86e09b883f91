"""What the page shows: its fields, their link format, and how edits change them."""
