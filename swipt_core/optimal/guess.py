"""Guesses at a fair rule, close enough for Newton's method to take over."""

import numpy as np

from ..arrays import Floats
from .cells import Cells, Mesh
from .race import Race
from .scoring import Scoring


def aligned(
    cells: Cells, near: Scoring, access: Floats, fairness: str | None
) -> tuple[Mesh, Scoring]:
    """Move the weights or offsets of ``near`` so that users get about this ``access``.

    Among many users, one wins about whenever its score passes a level that is common to all. So
    the scores are made to agree at the quantile that gives each user its share of the slots.
    """
    weights, offsets, users = near.weights, np.zeros(cells.users), cells.users
    levels, rates, above = _quantiles(cells, weights, near.price, access)
    if fairness == "access":
        offsets = levels[cells.weakest] - levels
    for _ in range(6 * (fairness == "throughput")):
        # Each level is linear in its weight for now. Users who pass it with no weight get little.
        costs, least = weights * rates - levels, weights / 30
        free = np.ones(users, dtype=bool)
        for _ in range(users):
            spare = users - least[~free].sum() - (costs / rates)[free].sum()
            wanted = (spare / (1 / rates[free]).sum() + costs) / rates
            if (wanted > least)[free].all():
                break
            free &= wanted > least
        weights, before = np.where(free, wanted, least), weights
        if np.abs(weights / before - 1).max() < 3e-3:
            break
        levels, rates, above = _quantiles(cells, weights, near.price, access)
    reach = np.maximum(access, 0.3 / users)[cells.owners]
    need = cells.chances * np.exp(-0.35 * above / reach)
    return cells.mesh(need), Scoring(weights, offsets, near.price)


def reweighted(cells: Cells, race: Race, floors: Floats) -> Scoring:
    """Give each user who is far from the common rate the weight that reaches it, all else fixed.

    Bisection finds it even for a user so strong that it needs one slot in a billion. A user with
    more than that rate at a weight of ``floors`` over its lead gets no lower one.
    """
    scoring, (rates, harvests) = race.scoring, cells.means
    weights = scoring.weights.copy()
    means = cells.totals(cells.chances * rates)
    per_turn = np.where(race.access > 1e-100, race.rates / (race.access + 1e-200), means)
    needy = weights * race.rates >= 1e3 * floors * race.rates.min()
    needy[race.rates.argmin()] = True
    common = max(1 - race.access[~needy].sum(), 1e-9) / (1 / per_turn[needy]).sum()
    for user in np.flatnonzero(np.abs(np.log(race.rates / common + 1e-200)) > 0.7).tolist():
        own, (levels, rivals) = cells.spans[user], race.rivals(user)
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


def _quantiles(
    cells: Cells, weights: Floats, price: float, access: Floats
) -> tuple[Floats, Floats, Floats]:
    """The score that each user exceeds with the chance ``access``, and its rate thereabouts.

    Also, for each thin cell, the chance that its user scores higher.
    """
    rates, harvests = cells.means
    scores = weights[cells.owners] * rates - price * harvests
    levels, typical, above = np.empty(cells.users), np.empty(cells.users), np.empty(len(scores))
    for user, own in enumerate(cells.spans):
        falling = own.start + np.argsort(-scores[own], kind="stable")
        chances = cells.chances[falling]
        above[falling] = passed = chances.cumsum() - chances / 2
        levels[user] = np.interp(access[user], passed, scores[falling])
        close = falling[max(passed.searchsorted(access[user]) - 8, 0) :][:16]
        typical[user] = rates[close].mean()
    return levels, typical, above
