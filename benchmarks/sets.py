"""The exhaustive front against evaluating sets one by one, and the search."""

from functools import partial

import numpy as np

from swipt_core import Nakagami, Rayleigh, Scenario, optimal_boundary, pareto_sets
from swipt_core.methods.equal_throughput import outcomes
from swipt_core.methods.exact import nsnr_table
from swipt_core.models.scenario import paper_gains
from swipt_core.studies.sets.pareto import pareto_of

from .timing import fastest, verdict

_SAMPLE = 2000


def _hard_cases(users: int) -> dict[str, Scenario]:
    return {
        "the paper's users": Scenario(paper_gains(users), Nakagami(3)),
        "users 90 dB apart": Scenario(np.logspace(-13, -4, users).tolist(), Rayleigh()),
        "three weak users, m = 0.5": Scenario([1e-13] * 3 + [1e-5] * (users - 3), Nakagami(0.5)),
    }


def run() -> None:
    scenario = Scenario(paper_gains(20), Nakagami(3))
    table, sample = nsnr_table(scenario), np.random.default_rng(0).random((_SAMPLE, 1, 20)) < 0.5
    singly = fastest(lambda: [outcomes(table, row) for row in sample], 3) / _SAMPLE * 2**20
    bulk = fastest(partial(pareto_sets, scenario), 5)
    print(
        f"2^20 sets: {bulk:.2f} s (aim 0.3: {verdict(bulk <= 0.3)}), {singly / bulk:.0f} times "
        f"faster than one by one from the same table ({singly:.0f} s, from {_SAMPLE} sets)"
    )
    for name, case in _hard_cases(24).items():
        true, found = (pareto_of(nsnr_table(case), exhaustive) for exhaustive in (True, False))
        rate_gaps = abs(found.sum_rates / true.sum_rates[:, None] - 1)
        energy_gaps = abs(found.total_energies / true.total_energies[:, None] - 1)
        worst = np.maximum(rate_gaps, energy_gaps).min(axis=1).max()
        print(f"N = 24, {name}: worst gap {worst:.0e} (goal 1e-4: {verdict(worst <= 1e-4)})")
    for users in (64, 128):
        for name, case in _hard_cases(users).items():
            search, boundary = (
                fastest(partial(f, case), 2) for f in (pareto_sets, optimal_boundary)
            )
            aim = f" (aim 1: {verdict(search <= 1)})" if users == 64 else ""
            print(
                f"N = {users}, {name}: search {search:.2f} s{aim}, {search / bulk:.0f} times the "
                f"2^20 sets; boundary {boundary:.2f} s"
            )
