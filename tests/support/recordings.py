"""Synthetic logs as arrays, in their own order."""

import numpy as np
from scipy import signal, special

import swipt_core as sc
from swipt_core.site.recording import Facts, Recording
from tests.support.cases import paper

NAMES = ("Door", "Desk", "Hall", "Roof")
SITE = paper(sc.Rayleigh(), 4, names=NAMES)


def gains_with_memory(rows, correlation, seed=0, means=SITE.mean_gains):
    """Rayleigh fading, whose normal scores have this correlation from one row to the next."""
    noise = np.random.default_rng(seed).standard_normal((rows, len(means)))
    noise[1:] *= np.sqrt(1 - correlation**2)
    return -special.log_ndtr(-signal.lfilter([1], [1, -correlation], noise, axis=0)) * means


def recorded(gains, slots=None):
    users = gains.shape[1]
    names = NAMES if users == len(NAMES) else tuple(map(str, range(users)))
    facts = Facts("log.csv", names, tuple(np.nanmean(gains, axis=0)), 0.0, True, 0.5, "Aligned.")
    return Recording(facts, np.arange(len(gains)) if slots is None else np.array(slots), gains)
