"""All orders and users of the SNR scheduler, against `scipy.integrate.quad` on (13) and (14)."""

import math
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations, count

import numpy as np
from scipy import integrate, special

from swipt_core import (
    LinearHarvester,
    MeasuredHarvester,
    Nakagami,
    Rayleigh,
    Rice,
    Scenario,
    Weibull,
)
from swipt_core.methods.exact import full_time, nsnr_table, snr_table
from swipt_core.models.scenario import paper_gains

from .laws import MIXES, USERS
from .timing import fastest, verdict


def by_quad(scenario: Scenario, m: float) -> np.ndarray:
    """The integrals as printed, in plain Python floats, at quad's default tolerance."""
    means, users, snr = scenario.mean_gains, scenario.users, scenario.transmit_snr
    front = m**m / math.gamma(m)

    def chance(x: float, n: int, lower: int) -> float:
        below = special.gammainc(m, m * x * means[n] / np.delete(means, n)).tolist()
        return sum(
            math.prod(p if i in group else 1 - p for i, p in enumerate(below))
            for group in combinations(range(users - 1), lower)
        )

    def rate(x: float, n: int, lower: int) -> float:
        density = front * x ** (m - 1) * math.exp(-m * x)
        return math.log2(1 + snr * means[n] * x) * density * chance(x, n, lower)

    def gain(x: float, n: int, lower: int) -> float:
        return front * x**m * math.exp(-m * x) * (1 - chance(x, n, lower))

    cells = list(np.ndindex(users, users))
    values = [[integrate.quad(f, 0, np.inf, cell)[0] for cell in cells] for f in (rate, gain)]
    return np.reshape(values, (2, users, users))


def _own_laws() -> None:
    """A law for each user against a common one. The first table with a law finds its quantiles."""
    for name, (common, laws) in MIXES.items():
        for table in (nsnr_table, snr_table):
            alike, unlike = (
                partial(table, Scenario(paper_gains(USERS), f)) for f in (common, laws)
            )
            first, floor, mine = fastest(unlike, 1), fastest(alike, 50), fastest(unlike, 50)
            print(
                f"{name}, N = {USERS}, {table.__name__}: {mine * 1e3:.2f} ms (first "
                f"{first * 1e3:.0f} ms), {mine / floor:.2f} times {common} "
                f"(goal 3: {verdict(mine <= 3 * floor)})"
            )


def _measured_curve() -> None:
    """A jagged curve of 512 points against a linear harvester.

    A scenario's tables share its folded curve, so each timing takes a power not met before.
    """
    levels = np.linspace(-30, 10, 512)
    shares = 0.3 + 0.2 * np.sin(np.arange(512))
    harvesters = LinearHarvester(), MeasuredHarvester(levels.tolist(), shares.tolist())
    powers = count(1.0, 1e-6)

    def seconds(scenario: Scenario, *tables: Callable[[Scenario], object]) -> float:
        fresh = [replace(scenario, tx_power_w=next(powers)) for _ in range(9)]

        def compute() -> None:
            unseen = fresh.pop()
            for table in tables:
                table(unseen)

        return fastest(compute, len(fresh))

    work: dict[str, list[Callable[[Scenario], object]]] = {
        "SNR": [snr_table],
        "N-SNR": [nsnr_table],
        "full time": [full_time],
        "together": [snr_table, nsnr_table, full_time],
    }
    common, own = MIXES["Nakagami laws"]
    for users in (32, 128):
        for name, fading in ((common, common), ("Nakagami laws", own * (users // USERS))):
            pair = [Scenario(paper_gains(users), fading, harvester=h) for h in harvesters]
            for label, tables in work.items():
                floor, mine = (seconds(scenario, *tables) for scenario in pair)
                print(
                    f"512 points, {name}, N = {users}, {label}: {mine * 1e3:.1f} ms, "
                    f"{mine / floor:.1f} times linear (goal 3: {verdict(mine <= 3 * floor)})"
                )


def run() -> None:
    _own_laws()
    _measured_curve()
    scenario = Scenario(paper_gains(7), Nakagami(3))
    np.testing.assert_allclose(by_quad(scenario, 3)[0], snr_table(scenario).rates, atol=1e-6)
    slow, fast = fastest(lambda: by_quad(scenario, 3), 3), fastest(lambda: snr_table(scenario), 200)
    print(
        f"N = 7: quad {slow * 1e3:.0f} ms, library {fast * 1e3:.2f} ms, {slow / fast:.0f} times "
        f"faster (goal 300: {verdict(slow / fast >= 300)})"
    )
    for fading in (Rayleigh(), Nakagami(3), Weibull(1.5), Rice(6)):
        cells = []
        for users in (16, 64, 128):
            large = Scenario(paper_gains(users), fading)
            seconds = fastest(lambda large=large: snr_table(large), 5)  # type: ignore[misc]
            cells.append(f"N = {users}: {seconds * 1e3:.1f} ms ({seconds / fast:.0f}×)")
        tracemalloc.start()
        snr_table(large)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{fading}: {', '.join(cells)}; peak {peak:.0f} MB (goal 500: {verdict(peak < 500)})")
