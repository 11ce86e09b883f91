"""A result as columns, as a record and in words, for the command and for downloads."""

from dataclasses import dataclass, field
from typing import Any

from ..common import formatting
from ..methods.optimal.scoring import Solution
from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.schedulers.base import Scheduler
from ..simulation.estimate import Estimate
from ..simulation.replay import ranking_of

BY_PERCENTILE = (
    "With a law for each user, N-SNR and Order ET perform as predicted only if the access point "
    "ranks users by percentile: by where each one's gain lies among its own gains, not by its "
    "gain over its mean."
)
_RULE = (
    "In each slot, serve the user with the highest weight * log2(1 + SNR) + offset - price * "
    "(the watts that it would harvest in that slot)."
)


@dataclass
class CommandOutput:
    #: By header, for a table or CSV.
    columns: dict[str, Any]
    #: For JSON.
    record: dict[str, Any]
    #: Lines that follow a table.
    summary: list[str]
    exit_code: int = 0
    #: What must be said in any format: after a table, and else on standard error.
    caveats: list[str] = field(default_factory=list)
    #: Stands in for `columns` in a table.
    shown: dict[str, Any] | None = None


def per_user(scenario: Scenario, scheduler: Scheduler, result: Performance) -> CommandOutput:
    columns = {
        "user": scenario.labels,
        "mean gain": scenario.mean_gains,
        "rate (bit/use)": result.rates,
        "energy (W)": result.energies,
        "access": result.access,
    }
    fields = ("rates", "energies", "access", "sum_rate", "total_energy", "fairness")
    record = {
        **{name: getattr(result, name) for name in fields},
        "names": scenario.labels,
        "mean_gains": scenario.mean_gains,
        "scheduler": scheduler.spec,
    }
    summary = (
        f"{scheduler.spec}: sum rate {result.sum_rate:.6g} bit/use, total energy "
        f"{result.total_energy:.6g} W, fairness {result.fairness:.4f}"
    )
    output = CommandOutput(columns, record, [summary])
    if isinstance(result, Solution):
        _tell_rule(output, result, rule_of_optimal(scenario))
    return output


def tell_waits(output: CommandOutput, result: Estimate) -> None:
    output.columns["wait p99 (slots)"] = output.record["waits_p99"] = result.waits_p99


def rule_of_optimal(scenario: Scenario) -> str:
    if scenario.knowledge == 1:
        return _RULE
    return (
        f"{_RULE} For the logarithm and the watts, take their means given the user's measurement."
    )


def _tell_rule(output: CommandOutput, solution: Solution, words: str) -> None:
    """All that it takes to implement an optimal scheduler."""
    users, other = len(solution.weights), solution.alternative
    for prefix, rule in (("", solution), ("alternative ", other)):
        if rule:
            output.columns[f"{prefix}weight"] = rule.weights
            output.columns[f"{prefix}offset (bit/use)"] = rule.offsets
            output.columns[f"{prefix}price (bit/use/W)"] = [rule.price] * users
    output.record.update(
        {name: getattr(solution, name) for name in ("weights", "offsets", "price", "gap")},
        alternative=other and vars(other),
        rule=words,
    )
    output.summary += [
        words,
        f"The best rule of this fairness is better by {formatting.percent(solution.gap)} at most.",
    ]
    if other:
        output.columns["alternative share"] = [other.share] * users
        output.summary.append("Use the alternative values in their share of the slots.")
    output.summary.append("To implement it, take the full digits from --format csv or json.")


def tell_ranking(
    output: CommandOutput, scenario: Scenario, scheduler: Scheduler | None = None
) -> CommandOutput:
    """Say if the result needs ranking by percentile. Without a scheduler, it is about Order ET."""
    users = scenario.users
    if scheduler is None or scheduler.normalises(users):
        output.record["ranking"] = ranking_of(scenario)
        if scenario.mixed:
            output.caveats.append(BY_PERCENTILE)
    return output
