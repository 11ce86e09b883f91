"""The first stage of reading: from folders, archives and workbooks to lines or arrays.

`paths` and `bundles` turn what was given into a list of files, and `formats` tells what each one
is. `source` then turns one file into lines, by `decoding` for text, `records` for JSON,
`workbooks` for spreadsheets and `array_files` for arrays.
"""
