"""The command ``sets``."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from ..methods.analysis import Analysis
from ..reporting.command_output import CommandOutput, add_ranking
from ..scheduling.orders import format_orders
from ..studies.sets import requirement
from ..studies.sets.best import Recommendation, recommend
from ..studies.sets.pareto import ParetoSets, pareto_of
from . import flags, scenario_flags

SUMMARY = "The Pareto-optimal sets of orders or, given a requirement, the best set."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser, scheduler=False)
    group = parser.add_argument_group("requirement")
    flags.add_parameters(group, requirement.PARAMETERS, show_defaults=False)


def run(options: Namespace) -> CommandOutput:
    """Find the Pareto-optimal sets and, if the flags set a bound, the best set that meets it."""
    bounds = flags.given(options, requirement.PARAMETERS)
    scenario, _ = scenario_flags.build(options)
    table = Analysis(scenario).nsnr
    front = pareto_of(table)
    if bounds:
        best = recommend(table, requirement.Requirement(**bounds), front)
        if not best.satisfied:
            print(best.message, file=sys.stderr)
        output = _best_set_output(best, front)
    else:
        output = _front_output(front)
    add_ranking(output, scenario)
    return output


def _front_output(front: ParetoSets) -> CommandOutput:
    """Return a row for each Pareto-optimal set."""
    return CommandOutput(
        columns=_columns(front.sets, front.sum_rates, front.total_energies),
        record=_front_record(front),
        summary=[f"{len(front.sets)} Pareto-optimal sets; {_how_found(front)}."],
    )


def _best_set_output(best: Recommendation, front: ParetoSets) -> CommandOutput:
    """Return one row, for the best set or else the closest. The JSON holds the front as well."""
    performance = best.performance
    record = _front_record(front)
    record["best"] = {
        "orders": best.orders,
        "satisfied": best.satisfied,
        "rates": performance.rates,
        "energies": performance.energies,
        "access": performance.access,
        "sum_rate": performance.sum_rate,
        "total_energy": performance.total_energy,
    }
    title = "The best set" if best.satisfied else "The closest set"
    return CommandOutput(
        columns=_columns([best.orders], [performance.sum_rate], [performance.total_energy]),
        record=record,
        summary=[f"{title}; {_how_found(front)}."],
        exit_code=0 if best.satisfied else 1,
    )


def _columns(
    sets: Iterable[Iterable[int]], sum_rates: Iterable[float], total_energies: Iterable[float]
) -> dict[str, Any]:
    return {
        "orders": ["{" + format_orders(orders) + "}" for orders in sets],
        "sum rate (bit/use)": sum_rates,
        "total energy (W)": total_energies,
    }


def _front_record(front: ParetoSets) -> dict[str, Any]:
    return {
        "sets": front.sets,
        "sum_rates": front.sum_rates,
        "total_energies": front.total_energies,
        "exhaustive": front.exhaustive,
    }


def _how_found(front: ParetoSets) -> str:
    return "every set was tried" if front.exhaustive else "found by a search"
