"""A command's result as a table, CSV or JSON."""

import json
import sys

from ..common.text_tables import as_csv, as_text, plain_values
from ..reporting.command_output import CommandOutput

FORMATS = ("table", "csv", "json")


def show(output: CommandOutput, form: str) -> None:
    """Print a command's output in one of the `FORMATS`.

    CSV and JSON are read by programs, so their caveats go to standard error.
    """
    if form == "json":
        print(json.dumps(plain_values(output.record), allow_nan=False))
    elif form == "csv":
        sys.stdout.write(as_csv(output.columns))
    else:
        columns = plain_values(output.table_columns or output.columns)
        print(as_text(columns, [*output.summary, *output.caveats]))
    if form != "table":
        for caveat in output.caveats:
            print(f"note: {caveat}", file=sys.stderr)
    sys.stdout.flush()
