"""The second stage of reading: from the lines of a file to a `Table` of columns and rows.

`lines` sets comments aside and draws a sample. On that sample, `splitting` finds the delimiter,
`shape` learns what a row looks like, `layout` finds the header, and `footers` the closing rows.
`body` takes these steps in turn and yields the rows, which `ragged` mends where spaces part the
cells. `keyed` and `fields` name the columns of printed keys and of JSON. The readers use `table`,
its `columns`, and `powers`. `excerpts` prepares a large file for the page.
"""
