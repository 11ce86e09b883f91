"""An `Assessment` for people: in words and tables, and as a PDF."""
