"""A quadrature rule for ∫ φ(Pe^t)·g(t) dt, where g is smooth and the harvester's φ is not.

φ is folded into the weights, so the rule serves every user and order. Panels are split at φ's
breaks. Where those are many, each panel's pieces are then condensed into the Gauss rule whose
weight function is φ. It has as many nodes as a plain panel, the same degree, and positive weights.
"""

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints
from ..models.fading.quadrature import NODES, log_densities, panels
from ..models.scenario import Scenario

# Up to this many breaks, their extra nodes cost less than condensing them.
_MOST_UNCONDENSED_BREAKS = 24
# Before it is condensed, a panel is cut into at least this many pieces, each with half as many
# nodes as a plain panel. That leaves more nodes than the condensed rule takes.
_PIECES_PER_PANEL = 4
_NODES_PER_PIECE = NODES // 2
# By how much a log-density may change across a panel that holds all of that user's harvest.
_MOST_LOG_DENSITY_CHANGE = 8.0
# Keeps a logarithm or a quotient finite where nothing is harvested.
_TINY = np.finfo(float).tiny


def harvest_quadrature(scenario: Scenario, edges: Floats, breaks: Floats) -> tuple[Floats, Floats]:
    """Return rising nodes in ln h, and weights that include φ, in watts.

    The panels between ``edges`` must suit g. Those and the harvester's ``breaks`` are in ln h.
    """
    breaks = breaks[(edges[0] < breaks) & (breaks < edges[-1])]
    edges = _divide(edges, _parts_needed(scenario, edges, breaks))
    if len(breaks) <= _MOST_UNCONDENSED_BREAKS:
        return _gauss_legendre(scenario, np.union1d(edges, breaks), NODES)
    piece_edges = _divide(edges, np.full(len(edges) - 1, _PIECES_PER_PANEL))
    nodes, weights = _gauss_legendre(scenario, np.union1d(piece_edges, breaks), _NODES_PER_PIECE)
    return _condense(edges, nodes, weights)


def _gauss_legendre(scenario: Scenario, edges: Floats, count: int) -> tuple[Floats, Floats]:
    """Return ``count`` nodes to a panel and their weights times φ, but none at which φ is 0."""
    nodes, weights = panels(edges, count)
    weights *= scenario.harvest(np.exp(nodes))
    harvesting = weights > 0
    return nodes[harvesting], weights[harvesting]


def _divide(edges: Floats, parts: NDArray[np.int_]) -> Floats:
    """Cut each panel into its number of equal ``parts``, and return the new edges."""
    positions = np.append(0, parts.cumsum())
    return np.interp(np.arange(positions[-1] + 1), positions, edges)


def _parts_needed(scenario: Scenario, edges: Floats, breaks: Floats) -> NDArray[np.int_]:
    """Return how finely to cut each panel, for users whose harvest comes from a steep tail.

    The smaller a panel's share of a user's harvest, the more that user's density may change in it.
    """
    # ∫ φ dt over each panel, by the midpoint rule.
    nodes, weights = _gauss_legendre(scenario, np.union1d(edges, breaks), 1)
    masses = np.bincount(np.searchsorted(edges[1:-1], nodes), weights, len(edges) - 1)

    t = edges - np.log(scenario.mean_gains)[:, None]  # ln X, as (user, edge)
    log_density, in_support = log_densities(scenario.laws, t)
    change = np.abs(np.diff(log_density)) * (masses > 0)  # (user, panel)

    # Bound each panel's harvest from above, and each user's whole harvest from below.
    density = np.exp(log_density)
    most_in_panel = masses * np.maximum(density[:, :-1], density[:, 1:])
    density *= in_support
    least_in_all = (masses * np.minimum(density[:, :-1], density[:, 1:])).sum(axis=1, keepdims=True)
    log_rarity = np.maximum(np.log(least_in_all + _TINY) - np.log(most_in_panel + _TINY), 0)

    allowed_change = _MOST_LOG_DENSITY_CHANGE + log_rarity
    return 1 + (change / allowed_change).max(axis=0).astype(int)


def _condense(edges: Floats, nodes: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return `NODES` nodes in each panel, and weights, that sum polynomials as the given ones do.

    By Golub and Welsch, the nodes are the eigenvalues of the given weights' Jacobi matrix, and the
    weights are the squared first entries of its eigenvectors.
    """
    if not len(nodes):
        return nodes, weights
    # The first node and the number of nodes, for each panel that has any.
    firsts = np.unique(np.searchsorted(nodes, edges[edges < nodes[-1]]))
    counts = np.diff(firsts, append=len(nodes))
    origins = nodes[firsts]
    masses = np.add.reduceat(weights, firsts)

    jacobi = _jacobi_matrices(
        x=nodes - origins.repeat(counts),
        weights=weights / masses.repeat(counts),
        firsts=firsts,
        counts=counts,
    )
    offsets, eigenvectors = np.linalg.eigh(jacobi)
    new_nodes = origins[:, None] + offsets  # (panel, node)
    new_weights = masses[:, None] * eigenvectors[:, 0] ** 2
    return new_nodes.ravel(), new_weights.ravel()


def _jacobi_matrices(x: Floats, weights: Floats, firsts: Ints, counts: Ints) -> Floats:
    """Return the lower half of each panel's Jacobi matrix, as (panel, `NODES`, `NODES`).

    The Lanczos recurrence builds them for all panels at once. Each panel has ``counts`` of the
    nodes ``x`` from ``firsts`` on, and their ``weights`` add up to 1.
    """
    jacobi = np.zeros((len(firsts), NODES + 1, NODES))  # the last row is not needed
    # Orthonormal polynomials at the nodes, times √weight. The previous one is scaled by its norm.
    current = np.sqrt(weights)
    previous = np.zeros_like(x)
    for k in range(NODES):
        following = x * current - previous
        diagonal = np.add.reduceat(following * current, firsts)
        following -= diagonal.repeat(counts) * current
        norm = np.sqrt(np.add.reduceat(following * following, firsts))
        jacobi[:, k, k] = diagonal
        jacobi[:, k + 1, k] = norm

        norms = np.maximum(norm, _TINY).repeat(counts)
        previous = current * norms
        current = following / norms
    return jacobi[:, :NODES]
