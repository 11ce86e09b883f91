"""A choice of scheduler as the first cells of a table row."""

from typing import Any

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler

from ....results.view_results import Results
from ....widgets.buttons import select_button
from ....wording.choosing import wait_text
from ...units import total_energy_unit


def by_the_model(results: Results, title: str) -> str:
    """Add to a title that its figures are the model's, if the site has a log."""
    return f"{title}, by the model" if results.state.has_log else title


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
        wait_text(results.longest_wait(scheduler)),
    ]
