"""All orders and users of the SNR scheduler, against `scipy.integrate.quad` on (13) and (14)."""

import math
from collections.abc import Callable, Iterator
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
from .timing import fastest, peak_megabytes, verdict

Table = Callable[[Scenario], object]

# The goals. The first is the time with a law for each user, or with a measured curve, divided by
# the time with a common law, or with a linear harvester.
_MOST_SLOWDOWN = 3
_LEAST_SPEEDUP_OVER_QUAD = 300
_MOST_PEAK_MB = 500

_CURVE_POINTS = 512
_CURVE_REPEATS = 9


def by_quad(scenario: Scenario, m: float) -> np.ndarray:
    """Integrate (13) and (14) as printed, in plain Python floats, at quad's default tolerance.

    Return the rates and the normalised gains that are harvested, each by user and order.
    """
    means = scenario.mean_gains
    users = scenario.users
    snr = scenario.transmit_snr
    front = m**m / math.gamma(m)

    def chance(x: float, user: int, weaker: int) -> float:
        """Return the probability that just ``weaker`` others lie below this user at the fade x."""
        below = special.gammainc(m, m * x * means[user] / np.delete(means, user)).tolist()
        return sum(
            math.prod(p if other in group else 1 - p for other, p in enumerate(below))
            for group in combinations(range(users - 1), weaker)
        )

    def rate(x: float, user: int, weaker: int) -> float:
        density = front * x ** (m - 1) * math.exp(-m * x)
        return math.log2(1 + snr * means[user] * x) * density * chance(x, user, weaker)

    def gain(x: float, user: int, weaker: int) -> float:
        return front * x**m * math.exp(-m * x) * (1 - chance(x, user, weaker))

    cells = list(np.ndindex(users, users))
    rates = [integrate.quad(rate, 0, np.inf, cell)[0] for cell in cells]
    gains = [integrate.quad(gain, 0, np.inf, cell)[0] for cell in cells]
    return np.reshape([rates, gains], (2, users, users))


def _time_mixed_laws() -> None:
    """Time the tables with a law for each user against those with a common law."""
    for name, mix in MIXES.items():
        for table in (nsnr_table, snr_table):
            with_common = partial(table, Scenario(paper_gains(USERS), mix.common))
            with_mixed = partial(table, Scenario(paper_gains(USERS), mix.laws))
            first_s = fastest(with_mixed, 1)  # the first table with a law finds its quantiles
            common_s = fastest(with_common, 50)
            mixed_s = fastest(with_mixed, 50)
            met = mixed_s <= _MOST_SLOWDOWN * common_s
            print(
                f"{name}, N = {USERS}, {table.__name__}: {mixed_s * 1e3:.2f} ms (first "
                f"{first_s * 1e3:.0f} ms), {mixed_s / common_s:.2f} times {mix.common} "
                f"(goal {_MOST_SLOWDOWN}: {verdict(met)})"
            )


def _seconds_afresh(scenario: Scenario, tables: list[Table], powers: Iterator[float]) -> float:
    """Return the least time for these tables together.

    A scenario's tables share its folded curve, so each timing takes a power not met before.
    """
    unseen = [replace(scenario, tx_power_w=next(powers)) for _ in range(_CURVE_REPEATS)]

    def compute() -> None:
        fresh = unseen.pop()
        for table in tables:
            table(fresh)

    return fastest(compute, _CURVE_REPEATS)


def _time_measured_curve() -> None:
    """Time the tables with a long and jagged curve against those with a linear harvester."""
    levels_dbm = np.linspace(-30, 10, _CURVE_POINTS)
    efficiencies = 0.3 + 0.2 * np.sin(np.arange(_CURVE_POINTS))
    curve = MeasuredHarvester(levels_dbm.tolist(), efficiencies.tolist())
    powers = count(1.0, 1e-6)
    work: dict[str, list[Table]] = {
        "SNR": [snr_table],
        "N-SNR": [nsnr_table],
        "full time": [full_time],
        "together": [snr_table, nsnr_table, full_time],
    }
    mix = MIXES["Nakagami laws"]
    for users in (32, 128):
        mixed_laws = mix.laws * (users // USERS)
        for name, fading in ((mix.common, mix.common), ("Nakagami laws", mixed_laws)):
            linear = Scenario(paper_gains(users), fading, harvester=LinearHarvester())
            measured = Scenario(paper_gains(users), fading, harvester=curve)
            for label, tables in work.items():
                linear_s = _seconds_afresh(linear, tables, powers)
                measured_s = _seconds_afresh(measured, tables, powers)
                met = measured_s <= _MOST_SLOWDOWN * linear_s
                print(
                    f"{_CURVE_POINTS} points, {name}, N = {users}, {label}: "
                    f"{measured_s * 1e3:.1f} ms, {measured_s / linear_s:.1f} times linear "
                    f"(goal {_MOST_SLOWDOWN}: {verdict(met)})"
                )


def _time_against_quad() -> float:
    """Time the paper's scenario both ways, and return the library's time in seconds."""
    m = 3
    scenario = Scenario(paper_gains(7), Nakagami(m))
    np.testing.assert_allclose(by_quad(scenario, m)[0], snr_table(scenario).rates, atol=1e-6)
    quad_s = fastest(partial(by_quad, scenario, m), 3)
    library_s = fastest(partial(snr_table, scenario), 200)
    speedup = quad_s / library_s
    met = speedup >= _LEAST_SPEEDUP_OVER_QUAD
    print(
        f"N = 7: quad {quad_s * 1e3:.0f} ms, library {library_s * 1e3:.2f} ms, {speedup:.0f} times "
        f"faster (goal {_LEAST_SPEEDUP_OVER_QUAD}: {verdict(met)})"
    )
    return library_s


def _time_many_users(seven_users_s: float) -> None:
    """Time the table for more users, and measure the peak memory for the most."""
    for fading in (Rayleigh(), Nakagami(3), Weibull(1.5), Rice(6)):
        cells = []
        for users in (16, 64, 128):
            compute = partial(snr_table, Scenario(paper_gains(users), fading))
            seconds = fastest(compute, 5)
            cells.append(f"N = {users}: {seconds * 1e3:.1f} ms ({seconds / seven_users_s:.0f}×)")
        peak_mb = peak_megabytes(compute)
        print(
            f"{fading}: {', '.join(cells)}; peak {peak_mb:.0f} MB "
            f"(goal {_MOST_PEAK_MB}: {verdict(peak_mb < _MOST_PEAK_MB)})"
        )


def run() -> None:
    _time_mixed_laws()
    _time_measured_curve()
    seven_users_s = _time_against_quad()
    _time_many_users(seven_users_s)
