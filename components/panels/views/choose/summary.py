"""A choice of scheduler as the first cells of a table row."""

import math
from typing import Any

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler

from ....results.view_results import Results
from ....widgets.buttons import select_button
from ...units import total_energy_unit

WAIT_HELP = "Wait: every user gets 99 % of its turns within so many slots (≈ from a short run)."


def summary_headers(results: Results) -> list[str]:
    """Return the headers of `summary_cells`."""
    unit = total_energy_unit(results)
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
    """Return a button that selects the scheduler, followed by its headline figures.

    ``place`` names the table, for the button's id. The ``remark`` stands after the button.
    """
    name = naming.scheduler_name(scheduler)
    performance = results.performance(scheduler)
    label = f"ET {naming.order_set(scheduler.order_set)}" if scheduler.order_set else name
    return [
        [select_button(label, scheduler, place, className="link", title=name), remark],
        formatting.number(performance.sum_rate),
        formatting.number(performance.total_energy / total_energy_unit(results).watts),
        f"{performance.fairness:.3f}",
        _wait_text(results.longest_wait(scheduler)),
    ]


def _wait_text(wait: tuple[float, bool] | None) -> str:
    """Return the cell for what `Results.longest_wait` gives, which is None until it is ready."""
    if wait is None:
        return "…"
    slots, is_exact = wait
    if math.isinf(slots):
        return "endless" if is_exact else "very long"
    text = formatting.count(slots)
    return text if is_exact else f"≈ {text}"
