"""A result as columns, as a record and in words, for the command and for downloads."""

from dataclasses import dataclass, field
from typing import Any

from ..common import formatting
from ..methods.optimal.scoring import Scoring, Solution
from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.schedulers.base import Scheduler
from ..simulation.estimate import Estimate
from ..simulation.replay import ranking_of

PERCENTILE_CAVEAT = (
    "With a law for each user, N-SNR and Order ET perform as predicted only if the access point "
    "ranks users by percentile: by where each one's gain lies among its own gains, not by its "
    "gain over its mean."
)
_OPTIMAL_RULE = (
    "In each slot, serve the user with the highest weight * log2(1 + SNR) + offset - price * "
    "(the watts that it would harvest in that slot)."
)


@dataclass
class CommandOutput:
    """What a command has found, ready to be printed as a table, as CSV or as JSON."""

    #: The values by header, for a table or CSV.
    columns: dict[str, Any]
    #: The values by key, for JSON.
    record: dict[str, Any]
    #: Lines that follow a table.
    summary: list[str]
    exit_code: int = 0
    #: What must be said in any format: after a table, and else on standard error.
    caveats: list[str] = field(default_factory=list)
    #: Columns for people, which a table shows in place of `columns`.
    table_columns: dict[str, Any] | None = None


def per_user(scenario: Scenario, scheduler: Scheduler, result: Performance) -> CommandOutput:
    """Return each user's rate, energy and access, and the rule of an optimal scheduler."""
    columns = {
        "user": scenario.labels,
        "mean gain": scenario.mean_gains,
        "rate (bit/use)": result.rates,
        "energy (W)": result.energies,
        "access": result.access,
    }
    record = {
        "rates": result.rates,
        "energies": result.energies,
        "access": result.access,
        "sum_rate": result.sum_rate,
        "total_energy": result.total_energy,
        "fairness": result.fairness,
        "names": scenario.labels,
        "mean_gains": scenario.mean_gains,
        "scheduler": scheduler.spec,
    }
    totals = (
        f"{scheduler.spec}: sum rate {result.sum_rate:.6g} bit/use, total energy "
        f"{result.total_energy:.6g} W, fairness {result.fairness:.4f}"
    )
    output = CommandOutput(columns=columns, record=record, summary=[totals])
    if isinstance(result, Solution):
        _add_optimal_rule(output, scenario, result)
    return output


def add_waits(output: CommandOutput, result: Estimate) -> None:
    """Add the 99th percentile of each user's waits, in slots."""
    output.columns["wait p99 (slots)"] = result.waits_p99
    output.record["waits_p99"] = result.waits_p99


def add_ranking(
    output: CommandOutput, scenario: Scenario, scheduler: Scheduler | None = None
) -> None:
    """Add how users are ranked, with a caveat if that has to be by percentile.

    Only a scheduler that normalises the gains has a ranking. Without a ``scheduler``, the output
    is about Order ET, which does.
    """
    if scheduler is not None and not scheduler.normalises(scenario.users):
        return
    output.record["ranking"] = ranking_of(scenario)
    if scenario.mixed:
        output.caveats.append(PERCENTILE_CAVEAT)


def describe_optimal_rule(scenario: Scenario) -> str:
    """Say in words whom an optimal scheduler serves."""
    if scenario.knowledge == 1:
        return _OPTIMAL_RULE
    return (
        f"{_OPTIMAL_RULE} For the logarithm and the watts, take their means given the user's "
        "measurement."
    )


def _add_optimal_rule(output: CommandOutput, scenario: Scenario, solution: Solution) -> None:
    """Add all that it takes to implement an optimal scheduler."""
    rule = describe_optimal_rule(scenario)
    alternative = solution.alternative
    output.columns |= _constant_columns(solution)
    output.record |= {
        "weights": solution.weights,
        "offsets": solution.offsets,
        "price": solution.price,
        "gap": solution.gap,
        "alternative": vars(alternative) if alternative else None,
        "rule": rule,
    }
    output.summary += [
        rule,
        f"The best rule of this fairness is better by {formatting.percent(solution.gap)} at most.",
    ]
    if alternative:
        output.columns |= _constant_columns(alternative, prefix="alternative ")
        output.columns["alternative share"] = [alternative.share] * len(solution.weights)
        output.summary.append("Use the alternative values in their share of the slots.")
    output.summary.append("To implement it, take the full digits from --format csv or json.")


def _constant_columns(rule: Solution | Scoring, prefix: str = "") -> dict[str, Any]:
    """Return the weights, the offsets and the price of a rule, with a row for each user."""
    return {
        f"{prefix}weight": rule.weights,
        f"{prefix}offset (bit/use)": rule.offsets,
        f"{prefix}price (bit/use/W)": [rule.price] * len(rule.weights),
    }
