"""A first guess at a fair rule, from each user's law alone.

Among many users, one wins about whenever its score passes a level that is common to all. So the
guess makes the scores agree at the quantile that gives each user its share of the slots.
"""

import numpy as np

from ..arrays import Floats
from .cells import Cells, Mesh
from .scoring import Scoring


def aligned(
    cells: Cells, near: Scoring, access: Floats, fairness: str | None
) -> tuple[Mesh, Scoring]:
    """Move the weights or offsets of ``near`` so that users get about this ``access``."""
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
