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

_COUNT = Parameter("count", "", "The count of a range", "", 2, MOST_VALUES, 2, "", integer=True)

#: For ``--help``.
SUMMARY = "Sums, least values and fairness of several schedulers, against one varied number."


def declare(parser: ArgumentParser) -> None:
    text = f"{', '.join(SWEPT)}; or the name of a flag, such as tx-power-w"
    parser.add_argument("--over", required=True, metavar="KEY", help=text)
    text = "a list such as 0.01,0.3,5, or a range FROM:TO:COUNT, with :log for logarithmic steps"
    parser.add_argument("--values", required=True, metavar="LIST", help=text)
    text = f"{scenario_flags.SCHEDULER_FORMS}; may be repeated"
    parser.add_argument("--scheduler", dest="specs", action="append", metavar="SPEC", help=text)
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")
    scenario_flags.declare(parser, scheduler=False)


def run(options: Namespace) -> CommandOutput:
    parameter = swept_parameter("--over", options.over)
    values, chosen = _values(parameter, options.values), map(parse_scheduler, options.specs or [])
    scenario, default = scenario_flags.build(options)
    path_loss = PathLoss.usual(**flags.given(options, PathLoss.parameters))
    plan = Plan(scenario, list(chosen) or default, options.over, values, path_loss)
    hidden = options.no_progress or None  # None hides it unless standard error is a terminal
    table = Columns.of(tqdm(plan, unit=" rows", leave=False, disable=hidden))
    units = {key: f"{key} ({metric.unit})" for key, metric in METRICS.items() if metric.unit}
    columns = {units.get(key, key): column for key, column in table.items()}
    return CommandOutput(
        columns, table, [f"{options.over}: {parameter.label}, {parameter.unit}".strip(", ")]
    )


def _values(parameter: Parameter, text: str) -> list[float]:
    if ":" not in text:
        return list(map(parameter.parse, split_list(text)))
    match text.split(":"):
        case [low, high, count, *steps] if steps in ([], ["log"], ["linear"]):
            ends = parameter.parse(low), parameter.parse(high)
            return spaced(parameter, *ends, _COUNT.parse(count), steps == ["log"])
    raise InputError(f"A range must be FROM:TO:COUNT or FROM:TO:COUNT:log, not {quoted(text)}.")
