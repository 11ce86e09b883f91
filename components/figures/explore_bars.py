"""Explore's bars: what the present choice gives each user, against round robin."""

from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.conventional import RoundRobin

from ..results.view_results import Results
from ..wording.scenarios import of_held
from . import bars, scales
from .style import Figure, colour

# The axis of the shares of the slots has room for these, so that it seldom moves.
_ACCESS_SPAN = (0, 0.5)


def access(results: Results) -> Figure:
    """Draw the share of the slots in which each user decodes."""
    scheduler = results.state.scheduler
    shares = results.performance(scheduler).access
    return bars.against_round_robin(
        results.state.scenario,
        bars.SHARE,
        name=scheduler_name(scheduler),
        fill=colour(scheduler.key),
        values=shares,
        baseline=results.performance(RoundRobin()).access,
        ends=bars.limits([shares], _ACCESS_SPAN),
        outlined=results.state.n > bars.BARS_UP_TO,
    )


def per_user(results: Results) -> tuple[dict[str, Figure], list[float]]:
    """Return the figures ``rates`` and ``energies``, and the tops of their axes."""
    state = results.state
    scheduler = state.scheduler
    chosen = results.performance(scheduler)
    round_robin = results.performance(RoundRobin())
    held = [other.performance(other.state.scheduler) for other in results.held]
    held_labels = of_held(state)[:-1]
    spans = _spans_over_settings(results)
    _, quantities = scales.units_of(results)

    figures = {}
    tops = []
    for quantity in quantities:
        values = getattr(chosen, quantity.field)
        baseline = getattr(round_robin, quantity.field)
        held_values = [getattr(result, quantity.field) for result in held]
        bottom, top = bars.limits([values, baseline, *held_values], spans[quantity.field])
        if state.lock:
            lock = scales.Lock(*state.lock)
            top = lock.top_rate if quantity == bars.RATE else lock.top_energy
        elif top == 0:
            top = quantity.scale
        tops.append(top)
        figures[quantity.field] = bars.against_round_robin(
            state.scenario,
            quantity,
            name=scheduler_name(scheduler),
            fill=colour(scheduler.key),
            values=values,
            baseline=baseline,
            ends=(bottom, top),
            held=list(zip(held_labels, held_values, strict=True)),
            outlined=state.n > bars.BARS_UP_TO,
        )
    return figures, tops


def _spans_over_settings(results: Results) -> dict[str, tuple[float, float]]:
    """Return the spans of a user's rates and energies over all of the scheduler's settings.

    The N-SNR table stands in for a scheduler that has no table of its own.
    """
    scheduler = results.state.scheduler
    table = results.table("nsnr" if scheduler.order_table is None else scheduler.order_table)
    if scheduler.order_set:
        cloud, _ = results.sets
        rates = (0, cloud.top_rates.max())
    else:
        rates = (table.rates.min(), table.rates.max())
    return {"rates": rates, "energies": (table.energies.min(), table.full_harvest.max())}
