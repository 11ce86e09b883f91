"""Questions that take many results: good sets, sweeps, boundaries and the paper's figures."""
