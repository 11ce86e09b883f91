"""The command ``sweep``."""

from argparse import ArgumentParser, Namespace

from tqdm import tqdm

from ..common.errors import InputError, quoted
from ..common.parameters import Parameter, split_list
from ..common.text_tables import Columns
from ..models.path_loss import PathLoss
from ..reporting.command_output import CommandOutput
from ..scheduling.specs import parse_scheduler
from ..studies.sweeps.sweep import METRICS, MOST_VALUES, Plan
from ..studies.sweeps.varying import SWEPT, spaced, swept_parameter
from . import flags, scenario_flags

SUMMARY = "Sums, least values and fairness of several schedulers, against one varied number."

# The COUNT in FROM:TO:COUNT. It is declared only to be parsed and checked like any other number.
_COUNT = Parameter(
    name="count",
    key="",
    label="The count of a range",
    symbol="",
    low=2,
    high=MOST_VALUES,
    default=2,
    help="",
    integer=True,
)


def declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--over",
        required=True,
        metavar="KEY",
        help=f"{', '.join(SWEPT)}; or the name of a flag, such as tx-power-w",
    )
    parser.add_argument(
        "--values",
        required=True,
        metavar="LIST",
        help="a list such as 0.01,0.3,5, or a range FROM:TO:COUNT, with :log for logarithmic steps",
    )
    parser.add_argument(
        "--scheduler",
        dest="specs",
        action="append",
        metavar="SPEC",
        help=f"{scenario_flags.SCHEDULER_FORMS}; may be repeated",
    )
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")
    scenario_flags.declare(parser, scheduler=False)


def run(options: Namespace) -> CommandOutput:
    """Evaluate each scheduler at each value, and return a row for each pair."""
    parameter = swept_parameter("--over", options.over)
    values = _parse_values(parameter, options.values)
    scenario, default_scheduler = scenario_flags.build(options)
    path_loss = PathLoss.with_defaults(**flags.given(options, PathLoss.parameters))
    schedulers = [parse_scheduler(spec) for spec in options.specs or ()]
    plan = Plan(scenario, schedulers or default_scheduler, options.over, values, path_loss)

    # With None, tqdm hides the bar unless standard error is a terminal.
    hide_progress = True if options.no_progress else None
    table = Columns.of(tqdm(plan, unit=" rows", leave=False, disable=hide_progress))

    legend = f"{options.over}: {parameter.label}"
    if parameter.unit:
        legend += f", {parameter.unit}"
    return CommandOutput(
        columns={_header(key): column for key, column in table.items()},
        record=table,
        summary=[legend],
    )


def _parse_values(parameter: Parameter, text: str) -> list[float]:
    """Parse a list of values, or a range such as "0.01:10:31:log"."""
    if ":" not in text:
        return [parameter.parse(item) for item in split_list(text)]
    match text.split(":"):
        case [low, high, count] | [low, high, count, "linear"]:
            logarithmic = False
        case [low, high, count, "log"]:
            logarithmic = True
        case _:
            raise InputError(
                f"A range must be FROM:TO:COUNT or FROM:TO:COUNT:log, not {quoted(text)}."
            )
    return spaced(
        parameter, parameter.parse(low), parameter.parse(high), _COUNT.parse(count), logarithmic
    )


def _header(key: str) -> str:
    """Return a column's key, followed by its unit if it is a metric that has one."""
    if key in METRICS and METRICS[key].unit:
        return f"{key} ({METRICS[key].unit})"
    return key
