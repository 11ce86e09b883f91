"""What a user can say about a file, by flag or by keyword, each with a line of help."""

from .curves.curve import SCALES
from .logs.from_arrays import AXES, HOLDS
from .tables.powers import LOG_UNITS, UNITS
from .tables.splitting import ANY, DELIMITERS
from .users.user_table import QUANTITIES

#: What can be said about any table file.
TABLE_ANSWERS = {
    "delimiter": f"{', '.join(DELIMITERS | ANY)} (default: detected)",
    "decimal": "point or comma, where a number such as 1,234 is ambiguous",
    "encoding": "code page of a file that is not Unicode (default: guessed)",
    "sheet": "name of the sheet of a workbook",
    "variable": "name of the array in a .npz or .mat file; several, if each is a user or a column",
    "doubtful_lines": "data or skip, for lines that could be rows, or else titles or copies",
}
#: What can be said about a user table.
USER_ANSWERS = {
    "user_column": "column of names, by header or by number from 1, or none",
    "value_column": "column of gains, path losses or distances; or the word positions",
    "unit": f"what that column holds: {', '.join(QUANTITIES)}",
    "access_point": "for positions: x,y[,z] in their unit, latitude,longitude, or a row's name",
    "x_column": "column of x",
    "y_column": "column of y",
    "z_column": "column of z, or none",
}
#: What can be said about a harvester's curve.
CURVE_ANSWERS = {
    "frequency": "which frequency of the curve file, in MHz",
    "condition": "which load, voltage or other condition of the curve file",
    "input_column": "column of input power",
    "input_unit": ", ".join(UNITS),
    "efficiency_column": "column of efficiency or of output power",
    "efficiency_unit": f"{', '.join(SCALES)}; a unit of power means output power",
}
#: What can differ between the files of a log.
_OF_ONE_FILE = {
    "user_column": "of a long log: column of users by header or number, or two; none; or blocks",
    "value_column": "of a long log: column of received power",
    "columns": "of a wide log: the users' columns, such as 1-7",
    "layout": "long or wide (default: detected)",
    "unit": f"{', '.join(LOG_UNITS)} (default: as stated, or else dbm)",
    "offset": "dB to add to every reading, such as -256 for unsigned bytes",
    "user_axis": f"of an array: the axis of the users: {', '.join(AXES[:3])}, ..., or none",
    "holds": f"of an array: {', '.join(HOLDS)}",
}
#: What can be said about one of the files of a log.
FILE_ANSWERS = _OF_ONE_FILE | TABLE_ANSWERS
#: What can be said about a log as a whole.
LOG_ANSWERS = _OF_ONE_FILE | {
    "files": "apart or together, where files have the same users; folders or names, to join runs",
    "skip": "files to pass over, such as positions.csv",
    "users": "the names of those to keep, such as door,desk; or all (default: the well-measured)",
    "min_readings": "keep the users who have at least so many readings",
    "no_signal": "readings that are placeholders, such as 0,-127, beside those found; '' for none",
    "other_codes": "drop or keep, for placeholders that are found but not named (default: drop)",
    "floor": "drop or keep, for many identical readings at a user's lowest level",
    "strays": "drop or keep, for a few readings far above the rest",
}
