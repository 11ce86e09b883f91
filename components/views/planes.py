"""What the rate-energy planes of Explore and Choose share."""

from swipt_core.boundary import Boundary
from swipt_core.schedulers import RoundRobin
from swipt_core.sets.cloud import Cloud, GoodSets
from swipt_core.sets.selection import count_sets

from ..figures import bars
from ..figures.plane import Plane, Spans, spans_of
from ..results import Results
from ..wording import PowerUnit

#: The schedulers that have an order j, and so a curve.
CURVES = ("snr", "nsnr")


def scales(results: Results) -> tuple[Plane, tuple[bars.Quantity, bars.Quantity]]:
    """Units follow round robin, so that they stay the same for every choice of scheduler."""
    baseline = results.performance(RoundRobin())
    plane = Plane(PowerUnit.fitting(baseline.total_energy))
    return plane, (bars.RATE, bars.energy(baseline.energies.max()))


def spans(results: Results, cloud: Cloud, boundary: Boundary | None) -> Spans:
    return spans_of(cloud, [results.table(key) for key in CURVES], boundary)


def sets_note(users: int, cloud: Cloud, good: GoodSets | None) -> str:
    """Which sets are drawn, and how the good ones were found."""
    if len(cloud) == 1:
        return "Two users have only one set Sₐ."
    everything = len(cloud) == count_sets(users)
    drawn = (
        f"All {len(cloud):,} sets Sₐ are drawn." if everything else "Only some sets Sₐ are drawn."
    )
    if good is None:
        return f"{drawn} Looking for the good ones…"
    count, unbeaten = len(good.front.members), "no other set beats in both rate and energy"
    found = f"{count:,} {'are good ones' if count > 1 else 'is good'}, which {unbeaten}"
    if not everything:
        how = "Trying every set" if good.front.exhaustive else "A search"
        found = f"{how} found {count:,} good one{'s' * (count > 1)}, which {unbeaten}"
    thinned = f"; {len(good.shown)} of them are drawn" if len(good.shown) < count else ""
    return f"{drawn} {found}{thinned}."
