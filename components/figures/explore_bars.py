"""Explore's bars: what the present choice gives each user, against round robin."""

from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.conventional import RoundRobin

from ..results.view_results import Results
from ..wording.scenarios import of_held
from . import bars, scales
from .style import Figure, colour


def access(results: Results) -> Figure:
    scheduler = results.state.scheduler
    own, even = (results.performance(one).access for one in (scheduler, RoundRobin()))
    chosen, ends = (scheduler_name(scheduler), colour(scheduler.key)), bars.limits([own], (0, 0.5))
    return bars.against_round_robin(results.state.scenario, chosen, bars.SHARE, (own, even), ends)


def per_user(results: Results) -> tuple[dict[str, Figure], list[float]]:
    """The figures ``rates`` and ``energies``, and the tops of their axes."""
    state, scheduler, figures, tops = results.state, results.state.scheduler, {}, []
    shown = results.performance(scheduler), results.performance(RoundRobin())
    held = [other.performance(other.state.scheduler) for other in results.held]
    table = results.table(scheduler.key if scheduler.key in scales.CURVES else "nsnr")
    rate_span = (table.rates.min(), table.rates.max())
    if scheduler.order_set:
        rate_span = (0, results.sets[0].top_rates.max())
    spans = rate_span, (table.energies.min(), table.full_harvest.max())
    chosen, labels = (scheduler_name(scheduler), colour(scheduler.key)), of_held(state)
    for index, quantity in enumerate(scales.units_of(results)[1]):
        values, baseline, *others = (getattr(result, quantity.field) for result in (*shown, *held))
        low, high = bars.limits([values, baseline, *others], spans[index])
        tops.append(state.lock[4 + index] if state.lock else high or quantity.scale)
        figures[quantity.field] = bars.against_round_robin(
            state.scenario, chosen, quantity, (values, baseline), (low, tops[-1]),
            list(zip(labels, others, strict=False)),
        )  # fmt: skip
    return figures, tops
