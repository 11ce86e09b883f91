"""Guesses at a fair rule, close enough for Newton's method to take over.

Among many users, one wins about whenever its score passes a *threshold* that is common to all.
That lets each user be treated on its own.
"""

import numpy as np
import scipy  # which loads its slow subpackage for optimising only at first use

from ...common.arrays import Floats
from .cells import TINY, Cells, Mesh
from .scoring import Scoring
from .wins import Wins

# A guess's mesh is finest at a user's best scores. Its need falls as exp(−this·q/access), where q
# is the chance of a better score.
_NEED_DECAY = 0.35

# `guess_by_threshold` tries this many common rates.
_COMMON_RATES = 100
# It seeks the threshold on a scale from −this to this, which reaches down to about e^−this of the
# highest score, with either sign. The tolerance is on that scale.
_THRESHOLD_DEPTH = 60
_THRESHOLD_TOLERANCE = 1e-3

# With less access than this, a user's mean rate when it wins is taken to be unknown.
_LEAST_KNOWN_ACCESS = 1e-100
# A user's weight counts as held at its floor while it is less than this many times as much.
_NEAR_FLOOR = 1e3
# The share of the slots that is left to the other users, however many the users at the floor take.
_LEAST_SLOTS_LEFT = 1e-9
# A rate is far from the common one if their logarithms differ by more: a factor of about 2.
_FAR_LOG_RATIO = 0.7
# The bisection for ln w starts from this lower end. It halves its interval of about 100 so many
# times, which is to rounding, but stops at a weight that gives less than this lead.
_LEAST_LOG_WEIGHT = -90.0
_BISECTIONS = 56
_CLOSE_LEAD = 1.1


def guess_by_quantiles(cells: Cells, price: float, fairness: str | None) -> tuple[Mesh, Scoring]:
    """Guess offsets or, at price 0, weights that give all users about the same access.

    The scores are made to agree at the quantile that each user exceeds in 1/N of the slots.
    """
    weights = np.ones(cells.users)
    offsets = np.zeros(cells.users)
    equal_access = weights / cells.users
    quantiles, mesh = _quantiles_and_mesh(cells, weights, price, equal_access)
    if fairness == "access":
        offsets = quantiles[cells.weakest] - quantiles
    elif fairness == "throughput":
        weights = 1 / quantiles / (1 / quantiles).mean()
    return mesh, Scoring(weights=weights, offsets=offsets, price=price)


def guess_by_threshold(
    cells: Cells, price: float, floors: Floats, least_rate: float
) -> tuple[Mesh, Scoring]:
    """Guess weights for equal throughput, where nothing is known of the users' access.

    At any threshold, the common rate is what weights of mean 1 can buy, and the right threshold
    fills all slots. A user's *lead* is its rate over the common one, and its weight is at least its
    entry in ``floors`` over its lead. Where the common rate would fall below ``least_rate``, the
    price is lowered.
    """
    users = cells.users
    mesh = cells.guess_mesh
    rates, harvests = mesh.means
    cell_rates = mesh.chances * rates  # what winning all of a cell adds to its user's mean rate
    least_full_time_rate = np.bincount(mesh.owners, cell_rates).min()
    common_rates = np.geomspace(least_rate, least_full_time_rate, _COMMON_RATES)
    columns = np.arange(_COMMON_RATES)
    # No score is further from 0 than half of this, since no weight exceeds N.
    score_limit = 2 * (users * rates.max() + price * harvests.max())

    def weights_and_access(position: float) -> Floats:
        """Return the two as (2, user), for the threshold at a position on its scale."""
        threshold = score_limit * np.sinh(position) / np.sinh(_THRESHOLD_DEPTH)
        # From this weight on, a cell's score w·R − ν·φ passes the threshold.
        winning_weights = (threshold + price * harvests) / rates

        # The weight and the access that give each common rate, as (2, user, common rate).
        table = np.empty((2, users, _COMMON_RATES))
        for user, span in enumerate(cells.guess_spans):
            rising = span.start + np.argsort(winning_weights[span], kind="stable")
            weights = winning_weights[rising]
            # Below its floor, a weight suffices only for a lower common rate.
            share_of_floor = np.minimum(np.maximum(weights, 0) / floors[user], 1)
            reached = cell_rates[rising].cumsum() * share_of_floor
            table[0, user] = np.interp(common_rates, reached, weights)
            table[1, user] = np.interp(common_rates, reached, mesh.chances[rising].cumsum())
        table[0] = np.maximum(table[0], floors[:, None] * common_rates / common_rates[-1])

        # Interpolate between the two columns at which the weights' sum passes N.
        column = np.interp(users, table[0].sum(axis=0), columns)
        return table @ np.maximum(1 - np.abs(columns - column), 0)

    def log_slots_filled(position: float) -> float:
        _, access = weights_and_access(position)
        return float(np.log(access.sum()))

    try:
        position = scipy.optimize.brentq(
            log_slots_filled,
            -_THRESHOLD_DEPTH,
            _THRESHOLD_DEPTH,
            xtol=_THRESHOLD_TOLERANCE,
            disp=False,
        )
        weights, access = weights_and_access(position)
    except ValueError:  # no threshold fills the slots
        weights, access = weights_and_access(0)

    # Dividing the weights and the price alike leaves the rule as it is. But the price is only ever
    # lowered, so weights with a mean below 1 are scaled up alone.
    mean_weight = weights.mean()
    weights = weights / mean_weight
    price = price / max(mean_weight, 1)
    _, fitting_mesh = _quantiles_and_mesh(cells, weights, price, access)
    return fitting_mesh, Scoring(weights=weights, offsets=np.zeros(users), price=price)


def reweight_outliers(cells: Cells, wins: Wins, floors: Floats) -> Scoring:
    """Give each user who is far from the common rate the weight that reaches it, all else fixed.

    No weight falls below the user's entry in ``floors`` over its lead.
    """
    scoring = wins.scoring
    common_rate = _common_rate(cells, wins, floors)
    is_far = np.abs(np.log(wins.rates / common_rate + TINY)) > _FAR_LOG_RATIO
    weights = scoring.weights.copy()
    for user in np.flatnonzero(is_far).tolist():
        weights[user] = _weight_for_rate(cells, wins, user, common_rate, floors[user])
    mean_weight = weights.mean()
    return Scoring(
        weights=weights / mean_weight,
        offsets=scoring.offsets,
        price=scoring.price / mean_weight,
    )


def _common_rate(cells: Cells, wins: Wins, floors: Floats) -> float:
    """Estimate the rate that all would get if they shared out the slots as equation (10) does.

    Users whose weights are at their floor get more than that, and keep the slots that they have.
    """
    full_time_rates = cells.sum_by_user(cells.chances * cells.means[0])
    served_rates = np.where(
        wins.access > _LEAST_KNOWN_ACCESS, wins.rates / (wins.access + TINY), full_time_rates
    )
    shares_rate = wins.scoring.weights * wins.rates >= _NEAR_FLOOR * floors * wins.rates.min()
    shares_rate[wins.rates.argmin()] = True
    slots_left = max(1 - wins.access[~shares_rate].sum(), _LEAST_SLOTS_LEFT)
    return slots_left / (1 / served_rates[shares_rate]).sum()


def _weight_for_rate(cells: Cells, wins: Wins, user: int, rate: float, floor: float) -> float:
    """Return the weight at which ``user`` gets ``rate``, against its rivals' present scores.

    Bisection finds it even for a user so strong that it needs one slot in a billion.
    """
    span = cells.spans[user]
    rates, harvests = cells.means[:, span]
    energy_terms = wins.scoring.price * harvests
    cell_leads = cells.chances[span] * rates / rate  # what winning each cell adds to the lead
    rivals_below = wins.rivals_below(user)

    low = _LEAST_LOG_WEIGHT
    high = np.log(cells.users**2)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        weight = np.exp(middle)
        win_chances = np.interp(weight * rates - energy_terms, wins.level_edges, rivals_below)
        lead = cell_leads @ win_chances
        if lead >= 1 and weight * lead >= floor:
            high = middle
            if lead < _CLOSE_LEAD:
                break
        else:
            low = middle
    return np.exp(high)


def weights_after_step(cells: Cells, scoring: Scoring, step: Floats, price: float) -> Floats:
    """Return the weights w·(1 + ``step``) at a new price, corrected so that ties outlast the step.

    A weak user's scores crowd just below their peak, which must keep pace with other users' peaks.
    So it is each peak that moves along its tangent, and the weight follows.
    """
    rates, harvests = cells.bulk  # (percentile, user)
    peaks = (scoring.weights * rates - scoring.price * harvests).argmax(axis=0)
    peak_rates, peak_harvests = cells.bulk[:, peaks, np.arange(cells.users)]
    peak_rate_terms = scoring.weights * (1 + step) * peak_rates
    # The weight at which each percentile's score equals that new peak. The least makes it the peak.
    matching_weights = (peak_rate_terms + price * (harvests - peak_harvests)) / rates
    return matching_weights.min(axis=0)


def _quantiles_and_mesh(
    cells: Cells, weights: Floats, price: float, access: Floats
) -> tuple[Floats, Mesh]:
    """Return the score that each user exceeds with the chance ``access``, and a mesh to suit it."""
    mesh = cells.guess_mesh
    rates, harvests = mesh.means
    scores = weights[mesh.owners] * rates - price * harvests

    quantiles = np.empty(cells.users)
    above = np.empty(len(scores))  # the chance that its user has a better score than each cell's
    for user, span in enumerate(cells.guess_spans):
        falling = span.start + np.argsort(-scores[span], kind="stable")
        chances = mesh.chances[falling]
        rising_chances = chances.cumsum() - chances / 2
        above[falling] = rising_chances
        quantiles[user] = np.interp(access[user], rising_chances, scores[falling])

    closeness = np.exp(-_NEED_DECAY * above / access[mesh.owners])
    thin_counts = np.diff(mesh.starts, append=len(cells.chances))
    need = cells.chances * closeness.repeat(thin_counts)
    return quantiles, cells.mesh_for(need)
