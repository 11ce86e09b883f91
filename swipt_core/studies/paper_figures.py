"""The figures printed in the paper, recomputed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..methods.analysis import Analysis
from ..methods.equal_throughput import outcomes
from ..models.fading.laws import Nakagami, Rayleigh, Rice
from ..models.path_loss import PathLoss
from ..models.scenario import Scenario, paper_gains
from ..scheduling.evaluation import evaluate, feasibility
from ..scheduling.schedulers.base import Scheduler
from ..scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from .sets.selection import all_sets

#: The noise power that the paper's text gives.
STATED_NOISE_DBM = -96.0
#: The noise power that fits the paper's numbers best.
FITTED_NOISE_DBM = -96.33

# The paper's numerical results are for this many users.
_USERS = 7
# Its path loss: the carrier frequency, the exponent, and the gains of the two antennas.
_FREQUENCY_MHZ = 915
_PATH_LOSS_EXPONENT = 2.76
_TX_GAIN_DBI = 10
_RX_GAIN_DBI = 2

# Why a printed figure differs from the exact one.
_NOISE = "The noise power."
_ROUNDING = "Rounding."
_UNKNOWN = "Not known."
_NOT_THE_FIT = "Not known; the paper's Marcum-Q fit is no closer."
_NOISE_IN_PART = "The noise power, in part."
_SAMPLING = "The noise power; the paper's value is simulated."
_ANTENNAS = "The printed distance leaves out the 10 + 2 dBi of the antennas."


@dataclass(frozen=True)
class PaperFigure:
    """One number that the paper prints, beside its exact value."""

    quantity: str
    #: As printed, so that its number of digits is kept.
    printed: str
    value: float
    #: Why the two differ, as a sentence. It is empty if they do not.
    cause: str


class _Printed(NamedTuple):
    """A number as the paper prints it, and why it differs from the exact one."""

    text: str
    cause: str

    def beside(self, quantity: str, value: float) -> PaperFigure:
        """Return this number beside its exact ``value``."""
        return PaperFigure(quantity=quantity, printed=self.text, value=value, cause=self.cause)


def paper_figures(noise_dbm: float) -> list[PaperFigure]:
    """Return each printed figure with its exact value at the given noise power."""
    return [*_figure_2(noise_dbm), *_figure_4(noise_dbm), *_remark_2(noise_dbm), *_distances()]


def _figure_2(noise_dbm: float) -> Iterator[PaperFigure]:
    """Yield what the sums over the users gain and lose from the highest orders to the lowest."""
    scenario = Scenario(paper_gains(_USERS), Nakagami(3), noise_dbm=noise_dbm)

    def compare(
        name: str, highest: Scheduler, lowest: Scheduler, energy_gain: _Printed, rate_loss: _Printed
    ) -> Iterator[PaperFigure]:
        high = evaluate(scenario, highest)
        low = evaluate(scenario, lowest)
        gain = _percent_change(low.total_energy, high.total_energy)
        yield energy_gain.beside(f"m = 3, {name}: energy gain (%)", gain)
        loss = -_percent_change(low.sum_rate, high.sum_rate)
        yield rate_loss.beside(f"m = 3, {name}: rate loss (%)", loss)

    yield from compare(
        "SNR, j = 7 to 1",
        highest=OrderSNR(7),
        lowest=OrderSNR(1),
        energy_gain=_Printed("45.98", _ROUNDING),
        rate_loss=_Printed("12.78", _NOISE),
    )
    yield from compare(
        "N-SNR, j = 7 to 1",
        highest=OrderNSNR(7),
        lowest=OrderNSNR(1),
        energy_gain=_Printed("29.45", _UNKNOWN),
        rate_loss=_Printed("8.68", _NOISE),
    )
    yield from compare(
        "ET, {6, 7} to {1, 2}",
        highest=OrderET((6, 7)),
        lowest=OrderET((1, 2)),
        energy_gain=_Printed("21.35", _ROUNDING),
        rate_loss=_Printed("6.78", _NOISE_IN_PART),
    )
    feasible_count = outcomes(Analysis(scenario).nsnr, all_sets(_USERS)).feasible.sum()
    yield _Printed("120", cause="").beside("m = 3: feasible sets Sₐ", float(feasible_count))


def _figure_4(noise_dbm: float) -> Iterator[PaperFigure]:
    """Yield what single users gain and lose from the highest orders to the lowest."""
    scenario = Scenario(paper_gains(_USERS), Rice(6), noise_dbm=noise_dbm)
    user_indices = {"worst": 0, "best": _USERS - 1}

    def compare(
        name: str,
        highest: Scheduler,
        lowest: Scheduler,
        energy_gains: dict[str, _Printed],
        rate_loss: _Printed,
    ) -> Iterator[PaperFigure]:
        high = evaluate(scenario, highest)
        low = evaluate(scenario, lowest)
        for user, energy_gain in energy_gains.items():
            n = user_indices[user]
            gain = _percent_change(low.energies[n], high.energies[n])
            yield energy_gain.beside(f"K = 6, {name}: {user} user's energy gain (%)", gain)
        best = user_indices["best"]
        loss = -_percent_change(low.rates[best], high.rates[best])
        yield rate_loss.beside(f"K = 6, {name}: best user's rate loss (%)", loss)

    yield from compare(
        "N-SNR",
        highest=OrderNSNR(7),
        lowest=OrderNSNR(1),
        energy_gains={"best": _Printed("26.1", _ROUNDING)},
        rate_loss=_Printed("7.94", _NOISE_IN_PART),
    )
    yield from compare(
        "ET",
        highest=OrderET((6, 7)),
        lowest=OrderET((1, 2)),
        energy_gains={"best": _Printed("18.6", _NOT_THE_FIT), "worst": _Printed("21", _ROUNDING)},
        rate_loss=_Printed("6.33", _NOISE_IN_PART),
    )


def _remark_2(noise_dbm: float) -> Iterator[PaperFigure]:
    """Yield figures for two strong and two weak users, in a feasible and an infeasible case."""
    orders = (3, 4)
    feasible = Scenario([1, 1, 1e-10, 1e-10], Rayleigh(), noise_dbm=noise_dbm)
    access = feasibility(feasible, orders).required_access
    yield _Printed("0.0884", _NOISE).beside("Remark 2, 10⁻¹⁰: pₙ of a strong user", access[0])
    yield _Printed("0.4116", _NOISE).beside("Remark 2, 10⁻¹⁰: pₙ of a weak user", access[-1])

    infeasible = Scenario([1, 1, 1e-11, 1e-11], Rayleigh(), noise_dbm=noise_dbm)
    access = feasibility(infeasible, orders).required_access
    yield _Printed("0.0603", _NOISE).beside("Remark 2, 10⁻¹¹: pₙ of a strong user", access[0])
    yield _Printed("0.4397", _NOISE).beside("Remark 2, 10⁻¹¹: pₙ of a weak user", access[-1])
    rates = evaluate(infeasible, OrderET(orders)).rates
    yield _Printed("3.5285", _SAMPLING).beside("Remark 2, 10⁻¹¹: rate of a strong user", rates[0])
    yield _Printed("2.415", _SAMPLING).beside("Remark 2, 10⁻¹¹: rate of a weak user", rates[-1])


def _distances() -> Iterator[PaperFigure]:
    """Yield the distances at which the strongest and the weakest user have their mean gains."""
    stated = PathLoss(_FREQUENCY_MHZ, _PATH_LOSS_EXPONENT, _TX_GAIN_DBI, _RX_GAIN_DBI)
    without_antennas = PathLoss(_FREQUENCY_MHZ, _PATH_LOSS_EXPONENT, 0, 0)
    for name, gain, printed in (("nearest", 7e-5, "2.27"), ("farthest", 1e-5, "4.6")):
        yield PaperFigure(
            quantity=f"Distance of the {name} user (m)",
            printed=printed,
            value=stated.distance(gain),
            cause=f"{_ANTENNAS} Without them it is {without_antennas.distance(gain):.2f} m.",
        )


def _percent_change(value: float, base: float) -> float:
    return float(100 * (value / base - 1))
