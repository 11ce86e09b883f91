"""The exhaustive front against evaluating sets one by one, and the search."""

from functools import partial

import numpy as np

from swipt_core import Nakagami, Rayleigh, Scenario, optimal_boundary, pareto_sets
from swipt_core.methods.equal_throughput import outcomes
from swipt_core.methods.exact import nsnr_table
from swipt_core.models.scenario import paper_gains
from swipt_core.studies.sets.pareto import pareto_of

from .timing import fastest, verdict

#: The time for all sets one by one is extrapolated from this many.
_SAMPLED_SETS = 2000

_AIM_FOR_ALL_SETS_S = 0.3
_AIM_FOR_A_SEARCH_S = 1  # at N = 64


def _hard_cases(users: int) -> dict[str, Scenario]:
    return {
        "the paper's users": Scenario(paper_gains(users), Nakagami(3)),
        "users 90 dB apart": Scenario(np.logspace(-13, -4, users).tolist(), Rayleigh()),
        "three weak users, m = 0.5": Scenario([1e-13] * 3 + [1e-5] * (users - 3), Nakagami(0.5)),
    }


def _time_all_sets() -> float:
    """Time all sets of 20 users, one by one and together. Return the seconds for the latter."""
    users = 20
    scenario = Scenario(paper_gains(users), Nakagami(3))
    table = nsnr_table(scenario)
    sample = np.random.default_rng(0).random((_SAMPLED_SETS, 1, users)) < 0.5
    sample_s = fastest(lambda: [outcomes(table, members) for members in sample], 3)
    singly_s = sample_s / _SAMPLED_SETS * 2**users
    together_s = fastest(partial(pareto_sets, scenario), 5)
    met = together_s <= _AIM_FOR_ALL_SETS_S
    print(
        f"2^{users} sets: {together_s:.2f} s (aim {_AIM_FOR_ALL_SETS_S}: {verdict(met)}), "
        f"{singly_s / together_s:.0f} times faster than one by one from the same table "
        f"({singly_s:.0f} s, from {_SAMPLED_SETS} sets)"
    )
    return together_s


def _check_search() -> None:
    """Print the largest relative gap from a truly good set to the nearest that the search found."""
    for name, scenario in _hard_cases(24).items():
        table = nsnr_table(scenario)
        true = pareto_of(table, exhaustive=True)
        found = pareto_of(table, exhaustive=False)
        rate_gaps = abs(found.sum_rates / true.sum_rates[:, None] - 1)
        energy_gaps = abs(found.total_energies / true.total_energies[:, None] - 1)
        worst = np.maximum(rate_gaps, energy_gaps).min(axis=1).max()
        print(f"N = 24, {name}: worst gap {worst:.0e} (goal 1e-4: {verdict(worst <= 1e-4)})")


def _time_search(all_sets_s: float) -> None:
    for users in (64, 128):
        for name, scenario in _hard_cases(users).items():
            search_s = fastest(partial(pareto_sets, scenario), 2)
            boundary_s = fastest(partial(optimal_boundary, scenario), 2)
            aim = ""
            if users == 64:
                aim = f" (aim {_AIM_FOR_A_SEARCH_S}: {verdict(search_s <= _AIM_FOR_A_SEARCH_S)})"
            print(
                f"N = {users}, {name}: search {search_s:.2f} s{aim}, "
                f"{search_s / all_sets_s:.0f} times the 2^20 sets; boundary {boundary_s:.2f} s"
            )


def run() -> None:
    all_sets_s = _time_all_sets()
    _check_search()
    _time_search(all_sets_s)
