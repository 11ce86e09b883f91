"""Choose's answer from a survey, which is a run of many sets on the site's log.

A survey does not depend on the requirement, so the answer follows a drag as the model's does. It
recommends the set that the report would offer.
"""

from typing import Any, NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats
from swipt_core.methods.equal_throughput import as_members
from swipt_core.site.outcomes import Outcome
from swipt_core.site.trial import Interval
from swipt_core.studies.sets.cloud import Cloud
from swipt_core.studies.sets.front import undominated
from swipt_core.studies.sets.requirement import Requirement, worst_to_best

from ...state.view_state import ViewState
from .answer import Answer, Rating, better_in_both, is_set, reaches

#: One set's run, as JSON holds it: its ``orders``, the three ``intervals`` of a requirement's
#: quantities, and its ``wait`` in slots, which is None if some user had no second turn.
Run = dict[str, Any]


class Survey(NamedTuple):
    """The runs of the sets that may be recommended."""

    runs: list[Run]
    #: Whether those are all the feasible sets.
    exhaustive: bool
    #: The run of the visitor's own set, if that has been run.
    yours: Run | None


class _Columns(NamedTuple):
    """The runs as arrays. Each quantity has the rows value, lower end and upper end."""

    members: Bools
    total_energy: Floats
    least_energy: Floats
    least_rate: Floats


def as_run(outcome: Outcome) -> Run:
    wait = float(outcome.waits_p99.max())
    return {
        "orders": list(outcome.scheduler.order_set),
        "intervals": [list(finding.interval or ()) for finding in outcome.findings],
        "wait": wait if np.isfinite(wait) else None,
    }


def answer_on_log(state: ViewState, survey: Survey) -> Answer:
    requirement = state.requirement
    columns = _as_columns(survey.runs, state.n)
    sets = _as_cloud(columns)
    good = undominated(sets.sum_rates, sets.total_energies)

    _, sure_least_rates, _ = columns.least_rate
    has_energy = reaches(sets.least_energies, requirement.min_user_energy)
    has_rate = reaches(sure_least_rates, requirement.min_user_rate)
    kept = np.flatnonzero(has_energy & has_rate)
    rows = kept[undominated(sets.sum_rates[kept], sets.total_energies[kept])]

    yours = _rating(survey.yours, state.n) if survey.yours else None
    best = survey.runs[_best_index(columns, requirement)]
    _, _, highest_energies = columns.total_energy
    return Answer(
        reach=sets,
        good=sets[good],
        rows=sets[rows],
        yours=yours,
        recommended=_rating(best, state.n) if is_set(requirement) else None,
        better=better_in_both(sets[good], yours) if yours else (),
        exhaustive=survey.exhaustive,
        waits=np.array([_wait_of(survey.runs[row]) for row in rows]),
        highest_energy=float(highest_energies[good].max()),
    )


def _as_columns(runs: list[Run], users: int) -> _Columns:
    # From (run, quantity, part of the interval) to (quantity, part of the interval, run).
    intervals = np.array([run["intervals"] for run in runs], dtype=float).transpose(1, 2, 0)
    return _Columns(as_members([run["orders"] for run in runs], users), *intervals)


def _as_cloud(columns: _Columns) -> Cloud:
    count, users = columns.members.shape
    least_rates, _, _ = columns.least_rate
    _, sure_total_energies, _ = columns.total_energy
    _, sure_least_energies, _ = columns.least_energy
    return Cloud(
        members=columns.members,
        feasible=np.ones(count, dtype=bool),
        sum_rates=users * least_rates,
        total_energies=sure_total_energies,
        least_energies=sure_least_energies,
        top_rates=least_rates,
    )


def _best_index(columns: _Columns, requirement: Requirement) -> int:
    """Return which run is best among those whose intervals meet the bounds, or else closest."""
    total_energies, sure_total_energies, _ = columns.total_energy
    _, sure_least_energies, _ = columns.least_energy
    least_rates, sure_least_rates, _ = columns.least_rate
    merits = requirement.merits(
        rates=least_rates,
        total_energies=sure_total_energies,
        least_rates=sure_least_rates,
        least_energies=sure_least_energies,
    )
    if requirement.wants_energy:
        merits[1] = total_energies  # the aim is a value, and only a bound needs a margin
    return int(worst_to_best(merits)[-1])


def _rating(run: Run, users: int) -> Rating:
    total_energy, least_energy, least_rate = (Interval(*ends) for ends in run["intervals"])
    return Rating(
        orders=tuple(run["orders"]),
        sum_rate=users * least_rate.value,
        total_energy=total_energy,
        least_energy=least_energy,
        least_rate=least_rate,
        wait=(_wait_of(run), True),
    )


def _wait_of(run: Run) -> float:
    return np.inf if run["wait"] is None else float(run["wait"])
