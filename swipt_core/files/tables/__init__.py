"""The second stage of reading: from lines to a table of columns and rows."""
