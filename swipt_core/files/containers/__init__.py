"""The first stage of reading: from folders, archives and workbooks to lines or arrays.

`paths` and `bundles` turn what was given into a list of files. They use `archives` and `zips` to
unpack it, and `names` to tell which files can be data. `formats` tells what each file is, and holds
the limits. `source` then turns one file into lines, by `decoding` for text, `records` for JSON,
`workbooks` for spreadsheets and `array_files` for arrays. Of those, `matlab` opens a .mat file, and
`variables` chooses among several.
"""
