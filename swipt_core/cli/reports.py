"""What the commands' reports share."""

from ..results import Performance
from ..scenario import Scenario
from ..schedulers import Scheduler
from ..simulation.replay import ranking_of
from ..specs import format_scheduler
from .output import Report

BY_PERCENTILE = (
    "With a law for each user, N-SNR and Order ET perform as predicted only if the access point "
    "ranks users by percentile: by where each one's gain lies among its own gains, not by its "
    "gain over its mean."
)


def per_user(scenario: Scenario, scheduler: Scheduler, result: Performance) -> Report:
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
        "scheduler": format_scheduler(scheduler),
    }
    summary = (
        f"{format_scheduler(scheduler)}: sum rate {result.sum_rate:.6g} bit/use, total energy "
        f"{result.total_energy:.6g} W, fairness {result.fairness:.4f}"
    )
    return Report(columns, record, [summary])


def tell_ranking(report: Report, scenario: Scenario, scheduler: Scheduler | None = None) -> Report:
    """Say if the result needs ranking by percentile. Without a scheduler, it is about Order ET."""
    users = scenario.users
    if scheduler is None or scheduler.rule(users).normalises(users):
        report.record["ranking"] = ranking_of(scenario)
        if scenario.mixed:
            report.caveats.append(BY_PERCENTILE)
    return report
