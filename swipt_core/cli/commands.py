"""The commands. Each is a function that declares its flags and one that runs it."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from ..methods.analysis import METHODS, Analysis
from ..reporting.command_output import CommandOutput, per_user, tell_ranking, tell_waits
from ..scheduling.orders import format_orders
from ..simulation.run import BETA, SEED, SLOTS, Run, rule_of
from ..studies.sets import requirement
from ..studies.sets.best import recommend
from ..studies.sets.pareto import pareto_of
from . import fit, flags, replay, report, scenario_flags, sweep


def _declare_evaluate(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    parser.add_argument("--method", choices=METHODS, default="exact", help="default: exact")


def _evaluate(options: Namespace) -> CommandOutput:
    """Each user's long-run rate, harvested energy and access."""
    scenario, scheduler = scenario_flags.build(options)
    analysis = Analysis(scenario, options.method)
    report = per_user(scenario, scheduler, scheduler.performance(analysis))
    report.record["method"] = options.method
    if verdict := scheduler.feasibility(analysis):
        report.record.update(vars(verdict))
        starved = ", ".join(scenario.labels[user - 1] for user in verdict.bottleneck)
        outcome = "feasible" if verdict.feasible else f"infeasible; starved users: {starved}"
        theorem = "feasible" if verdict.theorem_1 else "infeasible"
        report.summary.append(f"Equal throughput is {outcome}. Theorem 1 says {theorem}.")
    return tell_ranking(report, scenario, scheduler)


def _declare_simulate(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    flags.add_parameters(parser, (SLOTS, SEED))
    flags.add_parameters(parser, (BETA,), defaults=False)
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")


def _simulate(options: Namespace) -> CommandOutput:
    """The same by slot-by-slot simulation, with standard errors."""
    settings = flags.given(options, (SLOTS, SEED, BETA))
    slots = settings.pop("slots", SLOTS.default)
    scenario, scheduler = scenario_flags.build(options)
    run = Run(scenario, rule_of(scenario, scheduler), **settings)
    run.advance(slots, progress=not options.no_progress)
    result = run.estimate()
    report = per_user(scenario, scheduler, result)
    errors = {"rate_errors": result.rate_errors, "energy_errors": result.energy_errors}
    report.columns.update(
        zip(("rate error (bit/use)", "energy error (W)"), errors.values(), strict=True)
    )
    tell_waits(report, result)
    report.record.update(errors, slots=slots, seed=settings.get("seed", SEED.default))
    report.summary.append(f"{slots:,} slots. Errors are standard errors.")
    return tell_ranking(report, scenario, scheduler)


def _declare_sets(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser, scheduler=False)
    flags.add_parameters(parser.add_argument_group("requirement"), requirement.PARAMETERS, False)


def _sets(options: Namespace) -> CommandOutput:
    """The Pareto-optimal sets of orders or, given a requirement, the best set."""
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


COMMANDS: dict[
    str, tuple[Callable[[ArgumentParser], None], Callable[[Namespace], CommandOutput]]
] = {
    "evaluate": (_declare_evaluate, _evaluate),
    "simulate": (_declare_simulate, _simulate),
    "sets": (_declare_sets, _sets),
    "sweep": (sweep.declare, sweep.sweep),
    "fit": (fit.declare_fit, fit.fit),
    "replay": (replay.declare, replay.replay),
    "report": (report.declare, report.report),
}
