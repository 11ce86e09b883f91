"""Guesses at a fair rule, close enough for Newton's method to take over."""

import numpy as np
from scipy.optimize import brentq

from ...common.arrays import Floats
from .cells import Cells, Mesh
from .scoring import Scoring
from .wins import Wins

# `levelled` tries this many common rates, and levels down to exp(−this) of the highest score.
_RATES, _DEPTH = 100, 60


def aligned(cells: Cells, price: float, fairness: str | None) -> tuple[Mesh, Scoring]:
    """Offsets or, at price 0, weights that give all users about the same access.

    Among many users, one wins about whenever its score passes a level that is common to all. So
    the scores are made to agree at the quantile that gives each user its share of the slots.
    """
    weights, offsets = np.ones(cells.users), np.zeros(cells.users)
    levels, mesh = _quantiles(cells, weights, price, weights / cells.users)
    if fairness == "access":
        offsets = levels[cells.weakest] - levels
    elif fairness == "throughput":
        weights = 1 / levels / (1 / levels).mean()
    return mesh, Scoring(weights, offsets, price)


def levelled(cells: Cells, price: float, floors: Floats, least: float) -> tuple[Mesh, Scoring]:
    """Weights for equal throughput, where the users' access is not known even roughly.

    As in `aligned`, a user wins whenever its score passes a common level. At any level, the
    common rate is what weights of mean 1 can buy, and the right level fills all slots. A user with
    more than that rate keeps a weight of ``floors`` over its lead. Where the rate would fall below
    ``least``, the price is lowered.
    """
    rough, users = cells.rough, cells.users
    rates, harvests = rough.means
    worth, places = rough.chances * rates, np.arange(_RATES)
    commons = np.geomspace(least, np.bincount(rough.owners, worth).min(), _RATES)
    span = 2 * (users * rates.max() + price * harvests.max())

    def bought(at: float) -> Floats:
        """The weights and the access at a level, which may have either sign and any size."""
        needed = (span * np.sinh(at) / np.sinh(_DEPTH) + price * harvests) / rates
        table = np.empty((2, users, _RATES))
        for user, own in enumerate(cells.rough_spans):
            rising = own.start + np.argsort(needed[own], kind="stable")
            weights = needed[rising]
            enough = worth[rising].cumsum() * np.minimum(np.maximum(weights, 0) / floors[user], 1)
            table[0, user] = np.interp(commons, enough, weights)
            table[1, user] = np.interp(commons, enough, rough.chances[rising].cumsum())
        table[0] = np.maximum(table[0], floors[:, None] * commons / commons[-1])
        place = np.interp(users, table[0].sum(axis=0), places)
        return table @ np.maximum(1 - np.abs(places - place), 0)

    def excess(at: float) -> float:
        return float(np.log(bought(at)[1].sum()))

    try:
        weights, access = bought(brentq(excess, -_DEPTH, _DEPTH, xtol=1e-3, disp=False))
    except ValueError:  # no level fills the slots
        weights, access = bought(0)
    weights, price = weights / weights.mean(), price / max(weights.mean(), 1)
    return _quantiles(cells, weights, price, access)[1], Scoring(weights, np.zeros(users), price)


def reweighted(cells: Cells, wins: Wins, floors: Floats) -> Scoring:
    """Give each user who is far from the common rate the weight that reaches it, all else fixed.

    Bisection finds it even for a user so strong that it needs one slot in a billion. A user with
    more than that rate at a weight of ``floors`` over its lead gets no lower one.
    """
    scoring, (rates, harvests) = wins.scoring, cells.means
    weights = scoring.weights.copy()
    means = cells.totals(cells.chances * rates)
    per_turn = np.where(wins.access > 1e-100, wins.rates / (wins.access + 1e-200), means)
    needy = weights * wins.rates >= 1e3 * floors * wins.rates.min()
    needy[wins.rates.argmin()] = True
    common = max(1 - wins.access[~needy].sum(), 1e-9) / (1 / per_turn[needy]).sum()
    for user in np.flatnonzero(np.abs(np.log(wins.rates / common + 1e-200)) > 0.7).tolist():
        own, (levels, rivals) = cells.spans[user], wins.rivals(user)
        costs, worth = scoring.price * harvests[own], cells.chances[own] * rates[own] / common
        low, high = -90.0, np.log(cells.users**2)
        for _ in range(56):
            weight = np.exp(middle := (low + high) / 2)
            lead = worth @ np.interp(weight * rates[own] - costs, levels, rivals)
            enough = lead >= 1 and weight * lead >= floors[user]
            low, high = (low, middle) if enough else (middle, high)
            if enough and lead < 1.1:
                break
        weights[user] = np.exp(high)
    return Scoring(weights / weights.mean(), scoring.offsets, scoring.price / weights.mean())


def stepped(cells: Cells, scoring: Scoring, step: Floats, price: float) -> Floats:
    """The weights w·(1 + ``step``) at a new price, corrected so that ties outlast a long step.

    A weak user's scores crowd just below their peak, which must keep pace with other users' peaks.
    So it is each peak that moves along its tangent, and the weight follows.
    """
    rates, harvests = cells.bulk
    peaks = (scoring.weights * rates - scoring.price * harvests).argmax(axis=0)
    rate, harvest = cells.bulk[:, peaks, np.arange(cells.users)]
    levels = scoring.weights * (1 + step) * rate
    return ((levels + price * (harvests - harvest)) / rates).min(axis=0)


def _quantiles(cells: Cells, weights: Floats, price: float, access: Floats) -> tuple[Floats, Mesh]:
    """The score that each user exceeds with the chance ``access``, and a mesh to suit it."""
    rough = cells.rough
    rates, harvests = rough.means
    scores = weights[rough.owners] * rates - price * harvests
    levels, above = np.empty(cells.users), np.empty(len(scores))
    for user, own in enumerate(cells.rough_spans):
        falling = own.start + np.argsort(-scores[own], kind="stable")
        chances = rough.chances[falling]
        above[falling] = passed = chances.cumsum() - chances / 2
        levels[user] = np.interp(access[user], passed, scores[falling])
    sizes = np.diff(rough.starts, append=len(cells.chances))
    need = cells.chances * np.exp(-0.35 * above / access[rough.owners]).repeat(sizes)
    return levels, cells.mesh(need)
