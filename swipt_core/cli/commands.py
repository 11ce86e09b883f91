"""The four commands. Each is a function that declares its flags and one that runs it."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import Any

from tqdm import tqdm

from ..analysis import METHODS, Analysis
from ..equal_throughput import judge
from ..files.logs import TX_DBM, read_log
from ..files.scenarios import ScenarioFile
from ..fitting import fit_channel
from ..parameters import to_db
from ..results import Performance
from ..scenario import Scenario
from ..schedulers import OrderET, Scheduler
from ..sets import requirement
from ..sets.best import recommend
from ..sets.pareto import pareto_of
from ..simulation.run import BETA, SEED, SLOTS, Run
from ..specs import format_orders, format_scheduler
from . import flags, reading, scenario_flags
from .output import Report

_GAINS_PER_UPDATE = 4_000_000


def _names(scenario: Scenario) -> Sequence[str]:
    return scenario.names or [str(n) for n in range(1, scenario.users + 1)]


def _per_user(scenario: Scenario, scheduler: Scheduler, result: Performance) -> Report:
    columns = {
        "user": _names(scenario),
        "mean gain": scenario.mean_gains,
        "rate (bit/use)": result.rates,
        "energy (W)": result.energies,
        "access": result.access,
    }
    fields = ("rates", "energies", "access", "sum_rate", "total_energy", "fairness")
    record = {
        **{name: getattr(result, name) for name in fields},
        "names": _names(scenario),
        "mean_gains": scenario.mean_gains,
        "scheduler": format_scheduler(scheduler),
    }
    summary = (
        f"{format_scheduler(scheduler)}: sum rate {result.sum_rate:.6g} bit/use, total energy "
        f"{result.total_energy:.6g} W, fairness {result.fairness:.4f}"
    )
    return Report(columns, record, [summary])


def _declare_evaluate(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    parser.add_argument("--method", choices=METHODS, default="exact", help="default: exact")


def _evaluate(options: Namespace) -> Report:
    """Each user's long-run rate, harvested energy and access."""
    scenario, scheduler = scenario_flags.build(options)
    analysis = Analysis(scenario, options.method)
    report = _per_user(scenario, scheduler, scheduler.performance(analysis))
    report.record["method"] = options.method
    if isinstance(scheduler, OrderET):
        verdict = judge(analysis.nsnr, scheduler.orders)
        report.record.update(vars(verdict))
        starved = ", ".join(_names(scenario)[user - 1] for user in verdict.bottleneck)
        outcome = "feasible" if verdict.feasible else f"infeasible; starved users: {starved}"
        theorem = "feasible" if verdict.theorem_1 else "infeasible"
        report.summary.append(f"Equal throughput is {outcome}. Theorem 1 says {theorem}.")
    return report


def _declare_simulate(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    flags.add_parameters(parser, (SLOTS, SEED))
    flags.add_parameters(parser, (BETA,), defaults=False)
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")


def _simulate(options: Namespace) -> Report:
    """The same by slot-by-slot simulation, with standard errors."""
    settings = flags.given(options, (SLOTS, SEED, BETA))
    slots = settings.pop("slots", SLOTS.default)
    scenario, scheduler = scenario_flags.build(options)
    run = Run(scenario, scheduler, **settings)
    hidden = options.no_progress or None  # None hides it unless standard error is a terminal
    with tqdm(total=slots, unit=" slots", unit_scale=True, leave=False, disable=hidden) as bar:
        while step := min(slots - run.slots, _GAINS_PER_UPDATE // scenario.users):
            run.advance(step)
            bar.update(step)
    result = run.estimate()
    report = _per_user(scenario, scheduler, result)
    errors = {"rate_errors": result.rate_errors, "energy_errors": result.energy_errors}
    report.columns.update(
        zip(("rate error (bit/use)", "energy error (W)"), errors.values(), strict=True)
    )
    report.record.update(errors, slots=slots, seed=settings.get("seed", SEED.default))
    report.summary.append(f"{slots:,} slots. Errors are standard errors.")
    return report


def _declare_sets(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser, scheduler=False)
    flags.add_parameters(parser.add_argument_group("requirement"), requirement.PARAMETERS, False)


def _sets(options: Namespace) -> Report:
    """The Pareto-optimal sets of orders or, given a requirement, the best set."""
    bounds = flags.given(options, requirement.PARAMETERS)
    table = Analysis(scenario_flags.build(options)[0]).nsnr
    good = pareto_of(table)
    names = ("sets", "sum_rates", "total_energies", "exhaustive")
    record: dict[str, Any] = {name: getattr(good, name) for name in names}
    shown: tuple[Any, Any, Any] = good.sets, good.sum_rates, good.total_energies
    how = "every set was tried" if good.exhaustive else "found by a search"
    summary, satisfied = f"{len(good.sets)} Pareto-optimal sets; {how}.", True
    if bounds:
        best = recommend(table, requirement.Requirement(**bounds), good)
        result, satisfied = best.performance, best.satisfied
        sums = {"sum_rate": result.sum_rate, "total_energy": result.total_energy}
        record["best"] = {"orders": best.orders, "satisfied": satisfied, **vars(result), **sums}
        shown = [best.orders], [result.sum_rate], [result.total_energy]
        summary = f"{'The best' if satisfied else 'The closest'} set; {how}."
        if not satisfied:
            print(best.message, file=sys.stderr)
    columns = {
        "orders": [f"{{{format_orders(orders)}}}" for orders in shown[0]],
        "sum rate (bit/use)": shown[1],
        "total energy (W)": shown[2],
    }
    return Report(columns, record, [summary], exit_code=0 if satisfied else 1)


def _declare_fit(parser: ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", help="log of received power (text or .xlsx)")
    parser.add_argument("--tx-dbm", required=True, metavar="X", help=f"{TX_DBM.label}, in dBm")
    parser.add_argument("--save", metavar="FILE", help="write a scenario with the best fit")
    reading.add_answers(parser.add_argument_group("reading"), reading.LOG_ANSWERS)


def _fit(options: Namespace) -> Report:
    """Mean gains and fading models from a log of received power."""
    log = reading.read(options.log, read_log, options)
    channel = fit_channel(log.names, log.gains)
    for warning in channel.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    best, counts = channel.fits[0], [len(gains) for gains in log.gains]
    if options.save:
        scenario = Scenario(channel.mean_gains, best.fading, names=log.names)
        flags.save(options.save, ScenarioFile(scenario))
    columns = {
        "user": log.names,
        "samples": counts,
        "mean gain": channel.mean_gains,
        "mean gain (dB)": list(map(to_db, channel.mean_gains)),
    }
    fits = {
        fit.fading.key: {"shape": fit.shape, "log_likelihood": fit.log_likelihood, "aic": fit.aic}
        for fit in channel.fits
    }
    record = {
        "names": log.names,
        "mean_gains": channel.mean_gains,
        "fits": fits,
        "best": best.fading.key,
        "samples": counts,
        "left_out": log.left_out,
        "warnings": channel.warnings,
    }
    ranking = [
        f"{rank}. {fit.fading.key}{'' if fit.shape is None else f':{fit.shape:.4g}'}"
        f"  (AIC {fit.aic - best.aic:+.1f})"
        for rank, fit in enumerate(channel.fits, 1)
    ]
    return Report(columns, record, ranking)


COMMANDS: dict[str, tuple[Callable[[ArgumentParser], None], Callable[[Namespace], Report]]] = {
    "evaluate": (_declare_evaluate, _evaluate),
    "simulate": (_declare_simulate, _simulate),
    "sets": (_declare_sets, _sets),
    "fit": (_declare_fit, _fit),
}
