"""The figures printed in the paper, recomputed."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..methods.analysis import Analysis
from ..methods.equal_throughput import outcomes
from ..models.fading.laws import Nakagami, Rayleigh, Rice
from ..models.path_loss import PathLoss
from ..models.scenario import Scenario, paper_gains
from ..scheduling.evaluation import evaluate, feasibility
from ..scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from .sets.selection import all_sets

STATED_NOISE_DBM = -96.0
#: The noise power that fits the paper's numbers best.
FITTED_NOISE_DBM = -96.33

_NOISE = "The noise power."
_ROUNDING = "Rounding."
_UNKNOWN = "Not known."
_NOISE_IN_PART = "The noise power, in part."
_SAMPLING = "The noise power; the paper's value is simulated."
_ANTENNAS = "The printed distance leaves out the 10 + 2 dBi of the antennas."

_NSNR_ENDS = OrderNSNR(7), OrderNSNR(1)
_ET_ENDS = OrderET((6, 7)), OrderET((1, 2))


@dataclass(frozen=True)
class PaperFigure:
    quantity: str
    #: As printed, so that its number of digits is kept.
    printed: str
    value: float
    cause: str


def paper_figures(noise_dbm: float) -> list[PaperFigure]:
    """Each printed figure with its exact value at the given noise power."""
    return [*_figure_2(noise_dbm), *_figure_4(noise_dbm), *_remark_2(noise_dbm), *_distances()]


def _figure_2(noise_dbm: float) -> Iterator[PaperFigure]:
    scenario = Scenario(paper_gains(7), Nakagami(3), noise_dbm=noise_dbm)
    sweeps = [
        ("SNR, j = 7 to 1", OrderSNR(7), OrderSNR(1), "45.98", _ROUNDING, "12.78", _NOISE),
        ("N-SNR, j = 7 to 1", *_NSNR_ENDS, "29.45", _UNKNOWN, "8.68", _NOISE),
        ("ET, {6, 7} to {1, 2}", *_ET_ENDS, "21.35", _ROUNDING, "6.78", _NOISE_IN_PART),
    ]
    for name, highest, lowest, gain, gain_cause, loss, loss_cause in sweeps:
        high, low = evaluate(scenario, highest), evaluate(scenario, lowest)
        more = _percent(low.total_energy, high.total_energy)
        yield PaperFigure(f"m = 3, {name}: energy gain (%)", gain, more, gain_cause)
        less = -_percent(low.sum_rate, high.sum_rate)
        yield PaperFigure(f"m = 3, {name}: rate loss (%)", loss, less, loss_cause)
    feasible = outcomes(Analysis(scenario).nsnr, all_sets(7)).feasible.sum()
    yield PaperFigure("m = 3: feasible sets Sₐ", "120", float(feasible), "")


def _figure_4(noise_dbm: float) -> Iterator[PaperFigure]:
    scenario = Scenario(paper_gains(7), Rice(6), noise_dbm=noise_dbm)
    fit = "Not known; the paper's Marcum-Q fit is no closer."
    sweeps = [
        ("N-SNR", *_NSNR_ENDS, [("best", "26.1", _ROUNDING)], "7.94"),
        ("ET", *_ET_ENDS, [("best", "18.6", fit), ("worst", "21", _ROUNDING)], "6.33"),
    ]
    for name, highest, lowest, gains, loss in sweeps:
        high, low = evaluate(scenario, highest), evaluate(scenario, lowest)
        for user, gain, cause in gains:
            n = -1 if user == "best" else 0
            more = _percent(low.energies[n], high.energies[n])
            yield PaperFigure(f"K = 6, {name}: {user} user's energy gain (%)", gain, more, cause)
        less = -_percent(low.rates[-1], high.rates[-1])
        yield PaperFigure(f"K = 6, {name}: best user's rate loss (%)", loss, less, _NOISE_IN_PART)


def _distances() -> Iterator[PaperFigure]:
    stated, bare = PathLoss(915, 2.76, 10, 2), PathLoss(915, 2.76, 0, 0)
    for name, gain, printed in (("nearest", 7e-5, "2.27"), ("farthest", 1e-5, "4.6")):
        cause = f"{_ANTENNAS} Without them it is {bare.distance(gain):.2f} m."
        yield PaperFigure(f"Distance of the {name} user (m)", printed, stated.distance(gain), cause)


def _remark_2(noise_dbm: float) -> Iterator[PaperFigure]:
    cases = [("10⁻¹⁰", 1e-10, "0.0884", "0.4116"), ("10⁻¹¹", 1e-11, "0.0603", "0.4397")]
    for name, weak_gain, strong, weak in cases:
        scenario = Scenario([1, 1, weak_gain, weak_gain], Rayleigh(), noise_dbm=noise_dbm)
        needed = feasibility(scenario, (3, 4)).required_access
        yield PaperFigure(f"Remark 2, {name}: pₙ of a strong user", strong, needed[0], _NOISE)
        yield PaperFigure(f"Remark 2, {name}: pₙ of a weak user", weak, needed[-1], _NOISE)
    rates = evaluate(scenario, OrderET((3, 4))).rates
    yield PaperFigure(f"Remark 2, {name}: rate of a strong user", "3.5285", rates[0], _SAMPLING)
    yield PaperFigure(f"Remark 2, {name}: rate of a weak user", "2.415", rates[-1], _SAMPLING)


def _percent(value: float, base: float) -> float:
    return float(100 * (value / base - 1))
