"""Reading files: user tables, harvester curves, signal logs and scenario files.

A file passes through three stages, each of which uses only those before it.

1. `containers` opens what was given. It unpacks folders and archives, and turns text in any
   encoding, JSON, a workbook or an array file into lines or arrays.
2. `tables` finds the table in those lines: its delimiter, header, rows and columns.
3. A reader says what the content means:

   - `users` gives each user's gain, distance or position;
   - `curves` gives a harvester's measured curve;
   - `logs` gives each user's readings of received power, from tables or from arrays;
   - `scenario_files` reads and writes scenarios, which are JSON and need no table.

The stages share `cells` and `thousands` (numbers and units), `times` with `dates` and
`day_numbers`, `vocabulary` (the words of headers) and `decisions`, which holds the user's answers
and records every guess. `answers` lists what a user can say about a file, and `plain_layouts` what
to do if nothing helps.

The guesses about a log may be wrong, so what they leave over is checked: `logs.unused_columns` and
`logs.unused_lines` ask about anything that looks like readings. A file that is misread without a
word is a fault of those checks, and needs no new guess.

The rules are described in docs/files.md. A threshold for which no source is named is a judgement.
"""
