"""Who has the highest score, how often, and how that moves with the multipliers.

The scores at all edges of a mesh cut the axis of scores into intervals, called *levels*. Within a
level every user's score is uniform, so its distribution F_n is linear, and the winner's is
G = ΠF_n. Since dG = G·Σ dF_n/F_n, the chance that the winner lies in a level is shared out by the
users' *hazards* ΔF_n/F_n. A *piece* is the part of one cell that lies in one level.

Only positive terms are added, so users whose scores differ in scale by many decades keep their
accuracy.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from .cells import Mesh
from .scoring import Scoring

#: Added to a divisor that may be 0. It lies far below the chance of any cell.
NEGLIGIBLE = 1e-280
# A cell whose score is constant is given a width: about two steps between floats of that size,
# and a fixed amount in case the score is 0.
_LEAST_RELATIVE_WIDTH = 4e-16
_LEAST_WIDTH = 1e-100
# The float just below 1, at which ln(1 − x) is still finite.
_ALMOST_ONE = 1 - 1e-16

# The shared levels at a cell's edges are at least this many times narrower than the cell.
_SHARED_LEVEL_FINENESS = 3
# Shared levels cost accuracy, so they are used only if they are at most this share of the exact.
_MOST_SHARED_LEVELS = 0.7
# The furthest above its middle that a piece is taken to win, as a share of its width. Its end
# lies at 0.5.
_MOST_LEAN = 0.4


class Slopes(NamedTuple):
    """The dual's Hessian, in blocks.

    A user's *share* is its rate if the multipliers are weights, and its access if they are offsets.
    """

    #: ∂ share_n / ∂ multiplier_m, as (n, m).
    by_multiplier: Floats
    #: ∂ share_n / ∂ν. By symmetry, it is also the slope of the total energy in multiplier n.
    by_price: Floats
    #: The slope of the total energy in ν.
    energy_by_price: float


class _Pieces(NamedTuple):
    """The pieces of all cells, cell by cell and then by rising score."""

    #: How many pieces each cell has.
    counts: Ints
    #: The level of each piece.
    levels: Ints
    #: Where each piece starts, and how wide it is, as shares of its cell's range of scores.
    starts: Floats
    widths: Floats


class Wins:
    """The mean ``rates``, ``forgone`` energy and ``access`` of each user under one rule.

    Unless the results are to be ``exact``, users may share the edges of levels. That is far quicker
    for many users, but makes the results jitter slightly as the rule changes.
    """

    def __init__(self, mesh: Mesh, scoring: Scoring, exact: bool) -> None:
        self.mesh = mesh
        self.scoring = scoring
        users = len(scoring.weights)
        first_cells = mesh.owners.searchsorted(np.arange(users))

        # The range of scores in each cell.
        left, right = scores_at(scoring, mesh.owners, mesh.edge_values)
        low = np.minimum(left, right)
        least_high = low + _LEAST_RELATIVE_WIDTH * np.abs(low) + _LEAST_WIDTH
        high = np.maximum(np.maximum(left, right), least_high)
        # Nothing wins below the worst score of any user, so the levels start at this floor.
        floor = np.minimum.reduceat(low, first_cells).max()
        #: The rising scores between the levels, and whether they are the cells' own edges.
        self.level_edges, self.exact = _level_edges(low, high, floor, exact)

        pieces = _cut_into_pieces(low, high, self.level_edges)
        level_count = len(self.level_edges) - 1
        #: The entries in the largest table, which is a measure of the work done.
        self.size = max(users * level_count, len(pieces.levels))
        self._table_shape = (users, level_count)
        # Where each piece belongs in a flattened table (user, level).
        self._places = mesh.owners.repeat(pieces.counts) * level_count + pieces.levels
        pieces_per_user = np.add.reduceat(pieces.counts, first_cells)
        self._has_pieces = pieces_per_user > 0
        self._first_pieces = (pieces_per_user.cumsum() - pieces_per_user)[self._has_pieces]

        piece_chances = pieces.widths * mesh.chances.repeat(pieces.counts)
        cell_below_floor = mesh.chances * np.clip((floor - low) / (high - low), 0, 1)
        below_floor = np.bincount(mesh.owners, cell_below_floor).astype(float, copy=False)
        self._share_out_levels(piece_chances, below_floor)
        self._piece_values = self._values_when_winning(pieces, np.sign(right - left))

        win_chances = self._piece_hazards * self.wins_per_hazard[pieces.levels]
        piece_rates, piece_harvests = self._piece_values
        self.access = self._sum_by_user(win_chances)
        self.rates = self._sum_by_user(win_chances * piece_rates)
        self.forgone = self._sum_by_user(win_chances * piece_harvests)

    def _share_out_levels(self, piece_chances: Floats, below_floor: Floats) -> None:
        """Work out the hazards, and the chance of winning that each unit of hazard brings.

        ``below_floor`` is each user's chance of a score below all levels.
        """
        within = self._sum_by_level(piece_chances)  # ΔF_n, as (user, level)
        #: F_n, as (user, edge of a level).
        self.below = np.column_stack([below_floor, within]).cumsum(axis=1)
        at_top = self.below[:, 1:]
        at_middle = at_top - within / 2 + NEGLIGIBLE

        #: ΔF_n/F_n, as (user, level).
        self.hazards = within / at_middle
        self._piece_hazards = piece_chances / at_middle.take(self._places)
        # A product with this matrix sums over all other users, without a subtraction.
        self._others = 1 - np.eye(len(within))
        self._rival_hazards = self._others @ self.hazards

        # ΔG = (1 − Π(1 − ΔF_n/F_n))·G, with F_n and G at the top of the level.
        share_within = np.minimum(within / (at_top + NEGLIGIBLE), _ALMOST_ONE)
        winner_within = -np.expm1(np.log1p(-share_within).sum(axis=0)) * at_top.prod(axis=0)
        #: ΔG / Σ hazards, for each level.
        self.wins_per_hazard = winner_within / (self.hazards.sum(axis=0) + NEGLIGIBLE)
        # Times the hazards of two users, this is the density of their ties for the highest score.
        self._tie_density = self.wins_per_hazard / np.diff(self.level_edges)

    def _values_when_winning(self, pieces: _Pieces, directions: Floats) -> Floats:
        """Return the mean rate and harvest of each piece when it wins, as (quantity, piece).

        ``directions`` is 1 for a cell whose score rises with the gain, and −1 if it falls.
        """
        mesh = self.mesh
        # At u from 0 to 1 across a piece, the chance of beating all rivals grows as
        # 1 + (their hazards)·(u − ½). So the mean u of its wins is ½ + (their hazards)/12.
        in_piece = 0.5 + np.minimum(self._rival_hazards / 12, _MOST_LEAN).take(self._places)
        in_cell = pieces.starts + in_piece * pieces.widths - 0.5  # from −½ to ½

        # How much each quantity changes from a cell's lowest score to its highest. The limit keeps
        # every value from falling below 0.
        changes = (mesh.edge_values[:, 1] - mesh.edge_values[:, 0]) * directions
        changes = changes.clip(-2 * mesh.means, 2 * mesh.means)
        counts = pieces.counts
        return mesh.means.repeat(counts, axis=1) + changes.repeat(counts, axis=1) * in_cell

    def _sum_by_level(self, values: Floats) -> Floats:
        """Sum a value of each piece into a table (user, level)."""
        users, level_count = self._table_shape
        sums = np.bincount(self._places, values, users * level_count)
        return sums.astype(float, copy=False).reshape(users, level_count)

    def _sum_by_user(self, values: Floats) -> Floats:
        """Sum a value of each piece over each user's pieces."""
        sums = np.zeros(len(self._has_pieces))
        sums[self._has_pieces] = np.add.reduceat(values, self._first_pieces)
        return sums

    def rivals_below(self, user: int) -> Floats:
        """Return the chance that all other users' scores stay below each of `level_edges`."""
        return np.delete(self.below, user, axis=0).prod(axis=0)

    def slopes(self, weighted: bool) -> Slopes:
        """Return the dual's Hessian, in the weights if ``weighted`` and else in the offsets.

        A small change of a multiplier only moves wins between two users whose scores tie. So each
        entry is the density of such ties, times what the multipliers are multiplied by in the two
        scores: the rate for a weight, 1 for an offset, and minus the harvest for the price.
        """
        rates, harvests = self._piece_values
        # The hazards times the share that a win brings, for each piece and as (user, level).
        if weighted:
            piece_shares = self._piece_hazards * rates
            level_shares = self._sum_by_level(piece_shares)
        else:
            piece_shares = self._piece_hazards
            level_shares = self.hazards
        level_harvests = self._sum_by_level(self._piece_hazards * harvests)

        # For each unit of a user's hazard, the density of its ties with any rival: for each piece,
        # and as (user, level) with each tie counted by the rival's harvest.
        ties = (self._rival_hazards * self._tie_density).take(self._places)
        rival_harvests = (self._others @ level_harvests) * self._tie_density
        tied_shares = piece_shares * ties

        # A user loses its ties with one whose multiplier rises, and wins all if its own does.
        by_multiplier = -(level_shares * self._tie_density) @ level_shares.T
        diagonal = self._sum_by_user(tied_shares * rates if weighted else tied_shares)
        np.fill_diagonal(by_multiplier, diagonal)

        # A higher price gives each tie to the user who forgoes less.
        gained = np.einsum("nk,nk->n", level_shares, rival_harvests)
        lost = self._sum_by_user(tied_shares * harvests)
        # The energy so saved is Σ (φ_n − φ_m)² over the ties, here multiplied out.
        squares = (self._piece_hazards * ties) @ harvests**2
        products = np.vdot(level_harvests, rival_harvests)
        return Slopes(
            by_multiplier=by_multiplier,
            by_price=gained - lost,
            energy_by_price=float(squares - products),
        )


def scores_at(scoring: Scoring, owners: Ints | int, values: Floats) -> Floats:
    """Return w·R + b − ν·φ, for ``values`` as (quantity, ..., cell) and the cells' ``owners``."""
    rates, harvests = values
    return scoring.weights[owners] * rates + scoring.offsets[owners] - scoring.price * harvests


def _level_edges(low: Floats, high: Floats, floor: float, exact: bool) -> tuple[Floats, bool]:
    """Return the levels' edges from ``floor`` up, and whether they are those of the cells."""
    cell_edges = np.unique(np.maximum(np.append(low, high), floor))
    if exact:
        return cell_edges, True
    shared_edges = np.unique(np.maximum(_round_scores_around(low, high), floor))
    if len(shared_edges) > _MOST_SHARED_LEVELS * len(cell_edges):
        return cell_edges, True
    return shared_edges, False


def _round_scores_around(low: Floats, high: Floats) -> Floats:
    """Return a round score just below and just above each edge of each cell.

    They are multiples of a power of 2 well below the cell's width, so many users have the same.
    """
    unit = np.exp2(np.floor(np.log2((high - low) / _SHARED_LEVEL_FINENESS)))
    in_units = np.array([low, high]) / unit
    return np.array([np.floor(in_units), np.ceil(in_units)]) * unit


def _cut_into_pieces(low: Floats, high: Floats, level_edges: Floats) -> _Pieces:
    """Cut cells, whose scores run from ``low`` to ``high``, at the edges of the levels."""
    first_levels = np.maximum(level_edges.searchsorted(low, "right") - 1, 0)
    counts = level_edges.searchsorted(high) - first_levels
    first_pieces = counts.cumsum() - counts
    levels = np.arange(counts.sum()) - (first_pieces - first_levels).repeat(counts)

    cell_lows = low.repeat(counts)
    cell_widths = (high - low).repeat(counts)
    bottoms = np.maximum(level_edges[levels], cell_lows)
    tops = np.minimum(level_edges[1:][levels], high.repeat(counts))
    return _Pieces(
        counts=counts,
        levels=levels,
        starts=(bottoms - cell_lows) / cell_widths,
        widths=(tops - bottoms) / cell_widths,
    )
