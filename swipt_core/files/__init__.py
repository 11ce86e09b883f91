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

The stages share `cells` (numbers and units), `times` and `dates`, `vocabulary` (the words of
headers) and `decisions`, which holds the user's answers and records every guess. `answers` lists
what a user can say about a file.

The rules are described in docs/files.md. A threshold for which no source is named is a judgement.
"""
