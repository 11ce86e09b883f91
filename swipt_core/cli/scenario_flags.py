"""The flags that describe a scenario and a scheduler."""

import argparse
from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.parameters import split_list
from ..files.answers import CURVE_ANSWERS, TABLE_ANSWERS, USER_ANSWERS
from ..files.curves.curve import read_curve
from ..files.scenario_files import ScenarioFile, read_scenario, save
from ..files.users.user_table import read_users
from ..models.fading.laws import FADINGS, Nakagami
from ..models.harvesters import HARVESTERS
from ..models.path_loss import DISTANCE, PathLoss
from ..models.scenario import USERS, Scenario, paper_gains
from ..scheduling.orders import ORDER
from ..scheduling.schedulers.base import Scheduler
from ..scheduling.schedulers.order_based import OrderNSNR
from ..scheduling.specs import parse_fading, parse_gain, parse_model, parse_scheduler
from . import flags, reading

_BUILT_IN = {key: model for key, model in HARVESTERS.items() if model.parameters}
SCHEDULER_FORMS = (
    "rr, et, snr:J, nsnr:J, order-et:J,J,... or optimal:WATTS[,throughput|access|none] "
    "(default: the file's, or nsnr:4)"
)


def declare(
    parser: argparse.ArgumentParser, scheduler: bool = True, beside_a_log: bool = False
) -> None:
    """``beside_a_log`` leaves out the flags that describe the log there."""
    source = parser.add_mutually_exclusive_group()
    text = "scenario file; flags overrule it (default: the paper's scenario)"
    source.add_argument("file", nargs="?", metavar="SCENARIO", help=text)
    source.add_argument("--scenario", metavar="FILE", help="the same, as a flag")
    parser.add_argument("--save", metavar="FILE", help="also write the scenario to this file")
    if scheduler:
        declare_scheduler(parser)
    group = parser.add_argument_group("scenario")
    users = group.add_mutually_exclusive_group()
    users.add_argument("--n", metavar="N", help="this many users with the paper's gains, n·1e-5")
    users.add_argument(
        "--gains", metavar="LIST", help="mean gains, such as 1e-5,2e-5 or -50dB,-47dB"
    )
    users.add_argument("--distances", metavar="LIST", help="distances in metres, such as 3,4.5,8")
    if not beside_a_log:
        users.add_argument("--users", metavar="FILE", help="user table")
    forms = ", ".join(model.spec_form() for model in FADINGS.values())
    text = f"{forms}, or one for each user, as in rice:10,rayleigh (default: nakagami:3)"
    group.add_argument("--fading", metavar="SPEC", help=text)
    flags.add_parameters(group, Scenario.parameters)
    harvester = group.add_mutually_exclusive_group()
    forms = " ".join(model.spec_form() for model in _BUILT_IN.values())
    harvester.add_argument("--harvester", metavar="SPEC", help=f"{forms} (default: linear:0.5)")
    harvester.add_argument("--curve", metavar="FILE", help="a rectifier's measured curve")
    flags.add_parameters(parser.add_argument_group("for distances"), PathLoss.parameters)
    answers = parser.add_argument_group("where a file is ambiguous")
    reading.add_answers(
        answers, CURVE_ANSWERS if beside_a_log else USER_ANSWERS | CURVE_ANSWERS | TABLE_ANSWERS
    )


def declare_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="SPEC", help=SCHEDULER_FORMS)


def scheduler_for(
    scenario: Scenario, saved: ScenarioFile, options: argparse.Namespace
) -> Scheduler:
    if getattr(options, "scheduler", None) is not None:
        return parse_scheduler(options.scheduler)
    return saved.scheduler or OrderNSNR(min(int(ORDER.default), scenario.users))


def scenario_of(options: argparse.Namespace, default: Scenario | None = None) -> ScenarioFile:
    """The file, or else ``default`` or the paper's scenario, with the flags laid over it."""
    saved = ScenarioFile(default or Scenario(paper_gains(int(USERS.default)), Nakagami(3)))
    if path := options.file or options.scenario:
        saved = reading.read(path, read_scenario, options)
    changes = {**_users(options), **flags.given(options, Scenario.parameters)}
    if options.fading is not None:
        changes["fading"] = parse_fading(options.fading)
    if options.harvester is not None:
        changes["harvester"] = parse_model("harvester", options.harvester, _BUILT_IN)
    if options.curve is not None:
        changes["harvester"] = reading.read(options.curve, read_curve, options)
    return replace(saved, scenario=replace(saved.scenario, **changes))


def build(options: argparse.Namespace) -> tuple[Scenario, Scheduler]:
    saved = scenario_of(options)
    scenario = saved.scenario
    scheduler = scheduler_for(scenario, saved, options)
    if "scheduler" in options or options.save:
        scheduler.check(scenario.users)
    if options.save:
        save(options.save, ScenarioFile(scenario, scheduler, saved.link))
    return scenario, scheduler


def _users(options: argparse.Namespace) -> dict[str, Any]:
    settings = flags.given(options, PathLoss.parameters)
    path_loss = PathLoss.usual(**settings)
    table = None if options.users is None else reading.read(options.users, read_users, options)
    if settings and options.distances is None and not (table and table.distances_m):
        raise InputError(
            f"{flags.flag(next(iter(settings)))} applies only to users given by distance."
        )
    if table:
        return {"mean_gains": table.gains(path_loss), "names": table.names}
    if options.distances is not None:
        gains = [path_loss.gain(DISTANCE.parse(text)) for text in split_list(options.distances)]
    elif options.gains is not None:
        gains = list(map(parse_gain, split_list(options.gains)))
    elif options.n is not None:
        gains = list(paper_gains(USERS.parse(options.n)))
    else:
        return {}
    return {"mean_gains": gains, "names": ()}
