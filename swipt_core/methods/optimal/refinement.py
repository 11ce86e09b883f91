"""Whether a mesh suits a rule, and where it must be finer.

A cell matters by its chance, and by the wins that pass while the score crosses it. From those two
comes its *need*, and a good mesh gives all of a user's cells the same need.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .cells import Cells
from .wins import NEGLIGIBLE, Wins, scores_at

# The extra need, as a share of a user's own, that goes to where its score gets among the winners.
_ENTRY_SHARE = 0.2


class MeshReview(NamedTuple):
    """How well a mesh suits a rule."""

    #: How finely each thin cell should be resolved, for `Cells.mesh_for`.
    need: Floats
    #: The mesh's error for the worst user, over that of a mesh whose cells have equal needs.
    error: float
    #: The mean score that is lost by taking scores as linear along each cell.
    regret: float


class _Crossings(NamedTuple):
    """What happens while its user's score crosses each thin cell."""

    #: The wins that pass, with each user's counted against its access. It is negative if the score
    #: falls.
    wins_passed: Floats
    #: The chance that the user's score lies below the cell's highest.
    below: Floats
    #: The change in the fourth root of all wins below the score, which is large at the first few.
    entry: Floats


def review_mesh(wins: Wins, cells: Cells, least_access: float) -> MeshReview:
    """Judge the mesh of ``wins`` for its rule. No access counts as below ``least_access``."""
    mesh = wins.mesh
    crossings = _crossings(wins, cells, least_access)
    thin_need = _need(crossings.wins_passed, cells.chances, crossings.below)
    user_need = cells.sum_by_user(thin_need)
    mesh_need = _need(
        wins_passed=np.add.reduceat(crossings.wins_passed, mesh.starts),
        chances=mesh.chances,
        below=np.maximum.reduceat(crossings.below, mesh.starts),
    )

    # The share of its user's need that each cell of the mesh holds. A single thin cell cannot be
    # split, and so does not count.
    shares = np.maximum(mesh_need, np.add.reduceat(thin_need, mesh.starts)) / user_need[mesh.owners]
    shares[np.diff(mesh.starts, append=len(thin_need)) == 1] = 0
    # With k equal shares, their cubes add up to 1/k².
    cubes = np.bincount(mesh.owners, np.minimum(shares, 1) ** 3)
    error = cubes.max() * cells.cells_per_user**2

    # A score's bend is how far its mean lies from the middle of its values at the cell's edges.
    left, right = scores_at(wins.scoring, mesh.owners, mesh.edge_values)
    bend = np.abs(scores_at(wins.scoring, mesh.owners, mesh.means) - (left + right) / 2)
    regrets = mesh_need**2 * bend**2 / (np.abs(right - left) + bend + NEGLIGIBLE)
    regret = regrets @ (shares > 0)

    # However rarely a score gets among the winners, a wide cell must not reach there with it.
    entry_scale = _ENTRY_SHARE * user_need / cells.sum_by_user(crossings.entry)
    return MeshReview(
        need=thin_need + crossings.entry * entry_scale[cells.owners],
        error=float(error),
        regret=float(regret),
    )


def _crossings(wins: Wins, cells: Cells, least_access: float) -> _Crossings:
    """Follow each user's score along its thin cells, through the levels of ``wins``."""
    # A user who wins rarely needs its few wins as exactly as the others need their many.
    relative_access = np.maximum(wins.access, least_access) * cells.users
    relative_wins = (1 / relative_access) @ wins.hazards * wins.wins_per_hazard
    # Both of these are given at the edges of the levels.
    relative_wins_below = np.append(0, relative_wins.cumsum())
    winner_below = wins.below.prod(axis=0)

    wins_passed, below, entry = np.empty((3, len(cells.chances)))
    for user, span in enumerate(cells.spans):
        scores = scores_at(wins.scoring, user, cells.edge_values[user])
        # The wins of any rival may be this user's loss, so all count against its access too.
        at_stake = relative_wins_below + winner_below / relative_access[user]
        wins_below = np.interp(scores, wins.level_edges, at_stake)
        user_below = np.interp(scores, wins.level_edges, wins.below[user])
        roots = np.sqrt(np.sqrt(wins_below))
        wins_passed[span] = wins_below[1:] - wins_below[:-1]
        below[span] = np.maximum(user_below[1:], user_below[:-1])
        entry[span] = np.abs(roots[1:] - roots[:-1])
    return _Crossings(wins_passed=wins_passed, below=below, entry=entry)


def _need(wins_passed: Floats, chances: Floats, below: Floats) -> Floats:
    """Return each cell's need: the geometric mean of the wins that pass it and of its hazard."""
    return np.sqrt(np.abs(wins_passed) * chances / np.maximum(below, chances))
