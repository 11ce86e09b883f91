"""The flags that describe a scenario and a scheduler."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.parameters import split_list
from ..files import plain_layouts
from ..files.answers import CURVE_ANSWERS, TABLE_ANSWERS, USER_ANSWERS
from ..files.curves.curve import read_curve
from ..files.scenario_files import ScenarioFile, read_scenario, save
from ..files.users.user_table import read_users
from ..models.fading.laws import FADINGS, Nakagami
from ..models.harvesters import HARVESTERS, Harvester
from ..models.path_loss import DISTANCE, PathLoss
from ..models.scenario import USERS, Scenario, paper_gains
from ..scheduling.orders import ORDER
from ..scheduling.schedulers.base import Scheduler
from ..scheduling.schedulers.order_based import OrderNSNR
from ..scheduling.specs import parse_fading, parse_gain, parse_model, parse_scheduler
from . import flags, reading

SCHEDULER_FORMS = (
    "rr, et, snr:J, nsnr:J, order-et:J,J,... or optimal:WATTS[,throughput|access|none] "
    "(default: the file's, or nsnr:4)"
)

# The harvesters that ``--harvester`` can describe by a few numbers. A measured one needs a file.
_PARAMETRIC_HARVESTERS = {key: model for key, model in HARVESTERS.items() if model.parameters}


def declare(parser: ArgumentParser, *, scheduler: bool = True, beside_a_log: bool = False) -> None:
    """Add the flags that describe a scenario and, with ``scheduler``, a scheduler.

    A command that also reads a log has flags such as ``--users`` and ``--unit`` for that log.
    ``beside_a_log`` leaves those out here.
    """
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "file",
        nargs="?",
        metavar="SCENARIO",
        help="scenario file; flags overrule it (default: the paper's scenario)",
    )
    source.add_argument("--scenario", metavar="FILE", help="the same, as a flag")
    parser.add_argument("--save", metavar="FILE", help="also write the scenario to this file")
    if scheduler:
        declare_scheduler(parser)

    group = parser.add_argument_group("scenario")
    _declare_users(group, from_table=not beside_a_log)
    fading_forms = ", ".join(model.spec_form() for model in FADINGS.values())
    group.add_argument(
        "--fading",
        metavar="SPEC",
        help=f"{fading_forms}, or one for each user, as in rice:10,rayleigh (default: nakagami:3)",
    )
    flags.add_parameters(group, Scenario.parameters)
    _declare_harvester(group)

    flags.add_parameters(parser.add_argument_group("for distances"), PathLoss.parameters)
    answers = CURVE_ANSWERS if beside_a_log else USER_ANSWERS | CURVE_ANSWERS | TABLE_ANSWERS
    reading.add_answers(parser.add_argument_group("where a file is ambiguous"), answers)


def declare_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="SPEC", help=SCHEDULER_FORMS)


def _declare_users(group: Any, from_table: bool) -> None:
    """Add the ways to give the users, of which only one may be used."""
    users = group.add_mutually_exclusive_group()
    users.add_argument("--n", metavar="N", help="this many users with the paper's gains, n·1e-5")
    users.add_argument(
        "--gains", metavar="LIST", help="mean gains, such as 1e-5,2e-5 or -50dB,-47dB"
    )
    users.add_argument("--distances", metavar="LIST", help="distances in metres, such as 3,4.5,8")
    if from_table:
        users.add_argument("--users", metavar="FILE", help="user table")


def _declare_harvester(group: Any) -> None:
    """Add the two ways to give the harvester, of which only one may be used."""
    harvester = group.add_mutually_exclusive_group()
    forms = " ".join(model.spec_form() for model in _PARAMETRIC_HARVESTERS.values())
    help_text = f"{forms}, or a name alone for the page's defaults (default: linear:0.5)"
    harvester.add_argument("--harvester", metavar="SPEC", help=help_text)
    harvester.add_argument("--curve", metavar="FILE", help="a rectifier's measured curve")


def build(options: Namespace) -> tuple[Scenario, Scheduler]:
    """Return the scenario and the scheduler that the flags describe, and carry out ``--save``."""
    saved = scenario_of(options)
    scenario = saved.scenario
    scheduler = scheduler_for(scenario, saved, options)
    # A command without this flag may have no use for the file's scheduler, which then need not fit.
    if "scheduler" in options or options.save:
        scheduler.check(scenario.users)
    if options.save:
        save(options.save, ScenarioFile(scenario=scenario, scheduler=scheduler, link=saved.link))
    return scenario, scheduler


def scenario_of(options: Namespace, default: Scenario | None = None) -> ScenarioFile:
    """Lay the flags over the scenario file, or else over ``default`` or the paper's scenario."""
    if path := options.file or options.scenario:
        saved = reading.read(path, read_scenario, options)
    elif default is not None:
        saved = ScenarioFile(default)
    else:
        paper = Scenario(mean_gains=paper_gains(int(USERS.default)), fading=Nakagami(3))
        saved = ScenarioFile(paper)

    changes = _user_changes(options) | flags.given(options, Scenario.parameters)
    if options.fading is not None:
        changes["fading"] = parse_fading(options.fading)
    if options.harvester is not None:
        changes["harvester"] = _parse_harvester(options.harvester)
    if options.curve is not None:
        changes["harvester"] = reading.read(options.curve, read_curve, options, plain_layouts.CURVE)
    return replace(saved, scenario=replace(saved.scenario, **changes))


def _parse_harvester(text: str) -> Harvester:
    """Read a harvester's spec. Its name alone stands for its defaults."""
    model = _PARAMETRIC_HARVESTERS.get(text.strip().lower())
    if model:
        return model.with_defaults()
    return parse_model("harvester", text, _PARAMETRIC_HARVESTERS)


def scheduler_for(scenario: Scenario, saved: ScenarioFile, options: Namespace) -> Scheduler:
    """Return the scheduler of ``--scheduler``, or else the file's, or else N-SNR."""
    if getattr(options, "scheduler", None) is not None:
        return parse_scheduler(options.scheduler)
    if saved.scheduler:
        return saved.scheduler
    return OrderNSNR(min(int(ORDER.default), scenario.users))


def _user_changes(options: Namespace) -> dict[str, Any]:
    """Return the ``mean_gains`` and the ``names`` that the flags give, or nothing."""
    path_loss_settings = flags.given(options, PathLoss.parameters)
    path_loss = PathLoss.with_defaults(**path_loss_settings)
    table = None
    if options.users is not None:
        table = reading.read(options.users, read_users, options, plain_layouts.USERS)

    has_distances = options.distances is not None or bool(table and table.distances_m)
    if path_loss_settings and not has_distances:
        first_name = next(iter(path_loss_settings))
        raise InputError(f"{flags.flag(first_name)} applies only to users given by distance.")

    if table:
        return {"mean_gains": table.gains(path_loss), "names": table.names}
    if options.distances is not None:
        gains = [path_loss.gain(DISTANCE.parse(text)) for text in split_list(options.distances)]
    elif options.gains is not None:
        gains = [parse_gain(text) for text in split_list(options.gains)]
    elif options.n is not None:
        gains = list(paper_gains(USERS.parse(options.n)))
    else:
        return {}
    return {"mean_gains": gains, "names": ()}
