"""The command ``sets``."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from ..methods.analysis import Analysis
from ..reporting.command_output import CommandOutput, tell_ranking
from ..scheduling.orders import format_orders
from ..studies.sets import requirement
from ..studies.sets.best import recommend
from ..studies.sets.pareto import pareto_of
from . import flags, scenario_flags

#: For ``--help``.
SUMMARY = "The Pareto-optimal sets of orders or, given a requirement, the best set."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser, scheduler=False)
    flags.add_parameters(parser.add_argument_group("requirement"), requirement.PARAMETERS, False)


def run(options: Namespace) -> CommandOutput:
    bounds = flags.given(options, requirement.PARAMETERS)
    scenario, _ = scenario_flags.build(options)
    table = Analysis(scenario).nsnr
    good = pareto_of(table)
    names = ("sets", "sum_rates", "total_energies", "exhaustive")
    record: dict[str, Any] = {name: getattr(good, name) for name in names}
    shown: tuple[Any, Any, Any] = good.sets, good.sum_rates, good.total_energies
    how = "every set was tried" if good.exhaustive else "found by a search"
    summary, satisfied = f"{len(good.sets)} Pareto-optimal sets; {how}.", True
    if bounds:
        best = recommend(table, requirement.Requirement(**bounds), good)
        result, satisfied = best.performance, best.satisfied
        figures = ("rates", "energies", "access", "sum_rate", "total_energy")
        record["best"] = {"orders": best.orders, "satisfied": satisfied}
        record["best"] |= {name: getattr(result, name) for name in figures}
        shown = [best.orders], [result.sum_rate], [result.total_energy]
        summary = f"{'The best' if satisfied else 'The closest'} set; {how}."
        if not satisfied:
            print(best.message, file=sys.stderr)
    columns = {
        "orders": [f"{{{format_orders(orders)}}}" for orders in shown[0]],
        "sum rate (bit/use)": shown[1],
        "total energy (W)": shown[2],
    }
    return tell_ranking(CommandOutput(columns, record, [summary], 0 if satisfied else 1), scenario)
