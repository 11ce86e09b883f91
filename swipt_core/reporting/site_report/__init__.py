"""An `Assessment` for people: in words and tables, and as a PDF.

`text.text_of` gathers all that a report says, and lists its sections. The command, the page and
`pdf.as_pdf` only lay that out.
"""
