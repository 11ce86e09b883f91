"""The command ``evaluate``."""

from argparse import ArgumentParser, Namespace

from ..methods.analysis import METHODS, Analysis
from ..reporting.command_output import CommandOutput, per_user, tell_ranking
from . import scenario_flags

#: For ``--help``.
SUMMARY = "Each user's long-run rate, harvested energy and access."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    parser.add_argument("--method", choices=METHODS, default="exact", help="default: exact")


def run(options: Namespace) -> CommandOutput:
    scenario, scheduler = scenario_flags.build(options)
    analysis = Analysis(scenario, options.method)
    output = per_user(scenario, scheduler, scheduler.performance(analysis))
    output.record["method"] = options.method
    if verdict := scheduler.feasibility(analysis):
        output.record.update(vars(verdict))
        starved = ", ".join(scenario.labels[user - 1] for user in verdict.bottleneck)
        outcome = "feasible" if verdict.feasible else f"infeasible; starved users: {starved}"
        theorem = "feasible" if verdict.theorem_1 else "infeasible"
        output.summary.append(f"Equal throughput is {outcome}. Theorem 1 says {theorem}.")
    return tell_ranking(output, scenario, scheduler)
