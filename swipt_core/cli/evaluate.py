"""The command ``evaluate``."""

from argparse import ArgumentParser, Namespace

from ..methods.analysis import METHODS, Analysis
from ..methods.equal_throughput import Feasibility
from ..models.scenario import Scenario
from ..reporting.command_output import CommandOutput, add_ranking, per_user
from . import scenario_flags

SUMMARY = "Each user's long-run rate, harvested energy and access."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    parser.add_argument("--method", choices=METHODS, default="exact", help="default: exact")


def run(options: Namespace) -> CommandOutput:
    """Evaluate the scheduler and, if it aims at equal throughput, say whether that is feasible."""
    scenario, scheduler = scenario_flags.build(options)
    analysis = Analysis(scenario, options.method)
    output = per_user(scenario, scheduler, scheduler.performance(analysis))
    output.record["method"] = options.method
    if feasibility := scheduler.feasibility(analysis):
        output.record |= vars(feasibility)
        output.summary.append(_describe_feasibility(scenario, feasibility))
    add_ranking(output, scenario, scheduler)
    return output


def _describe_feasibility(scenario: Scenario, feasibility: Feasibility) -> str:
    """Give the verdict of the exact condition, and that of the paper's theorem."""
    if feasibility.feasible:
        exact = "feasible"
    else:
        starved = ", ".join(scenario.labels[user - 1] for user in feasibility.bottleneck)
        exact = f"infeasible; starved users: {starved}"
    theorem = "feasible" if feasibility.theorem_1 else "infeasible"
    return f"Equal throughput is {exact}. Theorem 1 says {theorem}."
