"""A choice of scheduler as the first cells of a table row."""

from typing import Any

from swipt_core.results import Performance
from swipt_core.schedulers import OrderET, Scheduler
from swipt_core.specs import format_scheduler

from ... import wording
from ...results import Results
from ...widgets.basics import edit_button
from .. import planes


def summary_headers(results: Results) -> list[str]:
    unit = planes.scales(results)[0].unit
    return ["Choice", f"Sum rate ({wording.RATE_UNIT})", f"Total ({unit.name})", "Fairness"]


def summary_cells(results: Results, scheduler: Scheduler, result: Performance) -> list[Any]:
    name = wording.scheduler_name(scheduler)
    short = f"ET {wording.order_set(scheduler.orders)}" if isinstance(scheduler, OrderET) else name
    return [
        edit_button(short, "select", format_scheduler(scheduler), className="link", title=name),
        wording.number(result.sum_rate),
        wording.number(result.total_energy / planes.scales(results)[0].unit.watts),
        f"{result.fairness:.3f}",
    ]
