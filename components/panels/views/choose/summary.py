"""A choice of scheduler as the first cells of a table row."""

import math
from typing import Any

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler

from ....figures.scales import units_of
from ....results.view_results import Results
from ....widgets.buttons import select_button

WAIT_HELP = "Wait: every user gets 99 % of its turns within so many slots (≈ from a short run)."


def summary_headers(results: Results) -> list[str]:
    unit = units_of(results)[0].unit
    return [
        "Scheduler",
        f"Sum rate ({formatting.RATE_UNIT})",
        f"Total energy ({unit.name})",
        "Fairness",
        "Wait (slots)",
    ]


def summary_cells(
    results: Results, scheduler: Scheduler, place: str, remark: str = ""
) -> list[Any]:
    name, result = naming.scheduler_name(scheduler), results.performance(scheduler)
    short = f"ET {naming.order_set(scheduler.order_set)}" if scheduler.order_set else name
    return [
        [select_button(short, scheduler, place, className="link", title=name), remark],
        formatting.number(result.sum_rate),
        formatting.number(result.total_energy / units_of(results)[0].unit.watts),
        f"{result.fairness:.3f}",
        _wait(results.wait(scheduler)),
    ]


def _wait(wait: tuple[float, bool] | None) -> str:
    if wait is None:
        return "…"
    slots, exact = wait
    if math.isinf(slots):
        return "endless" if exact else "very long"
    text = formatting.count(slots)
    return text if exact else f"≈ {text}"
