"""Choose's answer by the model."""

from dataclasses import replace

import numpy as np

from swipt_core.common.arrays import positions
from swipt_core.methods.performance import OrderTable
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.site.trial import Interval
from swipt_core.studies.sets.cloud import Cloud, GoodSets, thinned
from swipt_core.studies.sets.pareto import ParetoSets
from swipt_core.studies.sets.requirement import worst_to_best

from .. import workers
from ..cache import digest
from ..tasks import Task
from ..view_results import Results
from .answer import Answer, Rating, better_in_both, is_set, reaches

# The map has up to so many rows where every set was tried. A search gives thousands among many
# users, whose cells are so narrow that they need taller rows to be seen.
_MOST_ROWS = 400
_MOST_ROWS_OF_A_SEARCH = 100


def answer_by_model(results: Results) -> Answer:
    requirement = results.state.requirement
    cloud, good = results.sets
    yours = rating_by_model(results, results.state.sa)
    answer = Answer(reach=cloud[cloud.feasible], yours=yours)
    if good is None:
        return answer

    answer = replace(
        answer,
        good=_rows(results, good.front, min_user_energy=None, min_user_rate=None),
        better=better_in_both(good.front, yours),
        exhaustive=good.front.exhaustive,
    )
    front = results.front_within(good)
    if front:
        rows = _rows(results, front, requirement.min_user_energy, requirement.min_user_rate)
        answer = replace(answer, rows=rows)
    orders = _recommended_orders(results, good, front) if is_set(requirement) else ()
    return replace(answer, recommended=rating_by_model(results, orders)) if orders else answer


def rating_by_model(results: Results, orders: tuple[int, ...]) -> Rating:
    scheduler = OrderET(orders)
    performance = results.performance(scheduler)

    def exactly(value: float) -> Interval:
        return Interval(value=value, low=value, high=value)

    return Rating(
        orders=orders,
        sum_rate=performance.sum_rate,
        total_energy=exactly(performance.total_energy),
        least_energy=exactly(float(performance.energies.min())),
        least_rate=exactly(float(performance.rates.min())),
        wait=results.longest_wait(scheduler),
    )


def _recommended_orders(
    results: Results, good: GoodSets, front: ParetoSets | None
) -> tuple[int, ...]:
    """Return the best set for the requirement, or no orders while that is not known.

    Among many users it takes a search of its own. Until that has ended, the best set of the
    ``front`` stands in, so that the recommendation follows a drag.
    """
    best = results.recommendation(good)
    if best:
        return best.orders
    if front is None or not len(front.members):
        return ()
    rates = front.sum_rates / results.state.n
    kept_by_all = np.full_like(rates, np.inf)
    merits = results.state.requirement.merits(
        rates=rates,
        total_energies=front.total_energies,
        least_rates=rates,
        least_energies=kept_by_all,
    )
    return positions(front.members[worst_to_best(merits)[-1]])


def _rows(
    results: Results, front: ParetoSets, min_user_energy: float | None, min_user_rate: float | None
) -> Cloud:
    """Return the rows of the map, given the ``front`` for that least energy of a user."""
    task = Task(
        key=digest(results.exact.key, min_user_energy, min_user_rate, "rows"),
        pool=None,
        function=_fast_enough,
        arguments=(results.exact.nsnr, front, min_user_rate),
    )
    return workers.result(task)


def _fast_enough(table: OrderTable, front: ParetoSets, min_user_rate: float | None) -> Cloud:
    """Evaluate those sets of a front that have the least rate, or as many as the map can hold."""
    kept = reaches(front.sum_rates / len(table.rates), min_user_rate)
    fast = ParetoSets(
        members=front.members[kept],
        sum_rates=front.sum_rates[kept],
        total_energies=front.total_energies[kept],
        exhaustive=front.exhaustive,
    )
    most = _MOST_ROWS if front.exhaustive else _MOST_ROWS_OF_A_SEARCH
    return Cloud.of(table, thinned(fast, most))
