"""A quadrature rule for ∫ φ(Pe^t)·g(t) dt, where g is smooth and the harvester's φ is not.

φ is folded into the weights, so the rule serves every user and order. Panels are split at φ's
breaks. Where those are many, each panel's pieces are then condensed into the Gauss rule whose
weight function is φ. It has as many nodes as a plain panel, the same degree, and positive weights.
"""

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Floats
from ..models.fading.quadrature import NODES, log_densities, panels
from ..models.scenario import Scenario

# Up to this many breaks, their extra nodes cost less than condensing them.
_FEW_BREAKS = 24
# By how much a log-density may change across a panel that holds all of that user's harvest.
_STEEPEST = 8.0


def harvest_quadrature(scenario: Scenario, edges: Floats, breaks: Floats) -> tuple[Floats, Floats]:
    """Rising nodes in ln h, and weights that include φ. Panels between ``edges`` must suit g."""
    breaks = breaks[(edges[0] < breaks) & (breaks < edges[-1])]
    edges = _divided(edges, _parts_needed(scenario, edges, breaks))
    if len(breaks) <= _FEW_BREAKS:
        return _weighted(scenario, np.union1d(edges, breaks), NODES)
    quarters = _divided(edges, np.full(len(edges) - 1, 4))
    return _condensed(edges, *_weighted(scenario, np.union1d(quarters, breaks), NODES // 2))


def _weighted(scenario: Scenario, edges: Floats, count: int) -> tuple[Floats, Floats]:
    """``count`` Gauss-Legendre nodes to a panel, less those where nothing is harvested."""
    nodes, weights = panels(edges, count)
    weights *= scenario.harvest(np.exp(nodes))
    return nodes[weights > 0], weights[weights > 0]


def _divided(edges: Floats, parts: NDArray[np.int_]) -> Floats:
    """Cut each panel into its number of equal ``parts``."""
    positions = np.append(0, parts.cumsum())
    return np.interp(np.arange(positions[-1] + 1), positions, edges)


def _parts_needed(scenario: Scenario, edges: Floats, breaks: Floats) -> NDArray[np.int_]:
    """How finely to cut each panel, for users whose harvest comes from a steep tail.

    The smaller a panel's share of a user's harvest, the more that user's density may change in it.
    """
    nodes, weights = _weighted(scenario, np.union1d(edges, breaks), 1)
    masses = np.bincount(np.searchsorted(edges[1:-1], nodes), weights, len(edges) - 1)
    log_density, inside = log_densities(scenario.laws, edges - np.log(scenario.mean_gains)[:, None])
    change = np.abs(np.diff(log_density)) * (masses > 0)
    # Bound each panel's harvest from above, and each user's whole harvest from below.
    density = np.exp(log_density)
    most = masses * np.maximum(density[:, :-1], density[:, 1:])
    density *= inside
    least = (masses * np.minimum(density[:, :-1], density[:, 1:])).sum(axis=1, keepdims=True)
    tiny = np.finfo(float).tiny
    rarity = np.maximum(np.log(least + tiny) - np.log(most + tiny), 0)
    return 1 + (change / (_STEEPEST + rarity)).max(axis=0).astype(int)


def _condensed(edges: Floats, nodes: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """In each panel, `NODES` nodes that sum polynomials as the given ones do (Golub and Welsch).

    The Lanczos recurrence builds the Jacobi matrix of the weights, for all panels at once.
    """
    if not len(nodes):
        return nodes, weights
    firsts = np.unique(np.searchsorted(nodes, edges[edges < nodes[-1]]))
    counts = np.diff(firsts, append=len(nodes))
    origins, masses = nodes[firsts], np.add.reduceat(weights, firsts)
    x = nodes - origins.repeat(counts)
    jacobi = np.zeros((len(firsts), NODES + 1, NODES))
    vector, previous = np.sqrt(weights / masses.repeat(counts)), np.zeros_like(x)
    for k in range(NODES):
        following = x * vector - previous
        jacobi[:, k, k] = mean = np.add.reduceat(following * vector, firsts)
        following -= mean.repeat(counts) * vector
        jacobi[:, k + 1, k] = norm = np.sqrt(np.add.reduceat(following * following, firsts))
        norms = np.maximum(norm, np.finfo(float).tiny).repeat(counts)
        vector, previous = following / norms, vector * norms
    offsets, vectors = np.linalg.eigh(jacobi[:, :NODES])
    return (origins[:, None] + offsets).ravel(), (masses[:, None] * vectors[:, 0] ** 2).ravel()
