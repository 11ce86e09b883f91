"""What a user can say about a file, by flag or by keyword, each with a line of help."""

from .curves import SCALES
from .powers import LOG_UNITS, UNITS
from .splitting import DELIMITERS
from .users import QUANTITIES

#: What can be said about any table file.
TABLE_ANSWERS = {
    "delimiter": f"{', '.join(DELIMITERS)} (default: detected)",
    "decimal": "point or comma, where a number such as 1,234 is ambiguous",
    "encoding": "code page of a file that is not Unicode (default: guessed)",
    "sheet": "name of the sheet of an .xlsx workbook",
    "doubtful_lines": "data or skip, for lines that could be rows as well as titles or comments",
}
USER_ANSWERS = {
    "user_column": "column of names, by header or by number from 1, or none",
    "value_column": "column of gains, path losses or distances; or the word positions",
    "unit": f"what that column holds: {', '.join(QUANTITIES)}",
    "access_point": "for a table of positions: x,y or x,y,z in its unit, or the name of a row",
    "x_column": "column of x",
    "y_column": "column of y",
    "z_column": "column of z, or none",
}
CURVE_ANSWERS = {
    "frequency": "which frequency of the curve file, in MHz",
    "input_column": "column of input power",
    "input_unit": ", ".join(UNITS),
    "efficiency_column": "column of efficiency or of output power",
    "efficiency_unit": f"{', '.join(SCALES)}; a unit of power means output power",
}
LOG_ANSWERS = {
    "user_column": "of a long log: column of users, by header or by number from 1, or none",
    "value_column": "of a long log: column of received power",
    "columns": "of a wide log: the users' columns, such as 1-7",
    "layout": "long or wide (default: detected)",
    "unit": f"{', '.join(LOG_UNITS)} (default: as stated, or else dbm)",
    "offset": "dB to add to every reading, such as -256 for unsigned bytes",
    "no_signal": "readings that are placeholders, such as 0,-127; '' for none",
    "strays": "drop or keep, for a few readings far above the rest",
}
