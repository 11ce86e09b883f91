"""The two plots of a report's PDF. Importing it loads Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...common import formatting
from ...common.arrays import Floats
from ...site.assessment import Assessment
from ...site.outcomes import Finding, Outcome
from ...site.trial import Interval
from .. import naming
from .pdf_page import INK
from .scales import quantity_name, scale_of

_SETS_COLOUR = "#00866a"
_CONVENTIONAL_COLOUR = "#b2508b"
_BOUND_LINE: dict[str, Any] = {"color": "#0b63a5", "linewidth": 0.8, "linestyle": "--"}
# The characters of a scheduler's name in the legend, which has to fit between the two plots.
_LONGEST_LABEL = 22


def draw_plane(axes: Axes, result: Assessment) -> None:
    """Plot total energy against the least user rate: by the model, on the log, and as required."""
    good_sets = result.good_sets
    total_energy, _, least_rate = result.outcome.findings
    unit = formatting.PowerUnit.fitting(max(good_sets.total_energies.max(), total_energy.predicted))
    axes.plot(
        good_sets.sum_rates / result.scenario.users,  # a feasible set gives all users one rate
        good_sets.total_energies / unit.watts,
        "D",
        markersize=2.2,
        color=_SETS_COLOUR,
        alpha=0.45,
        markeredgewidth=0,
        label="Good sets, model",
    )
    axes.plot(
        least_rate.predicted,
        total_energy.predicted / unit.watts,
        "o",
        markerfacecolor="none",
        color=INK,
        label=f"{_short_name(result.outcome)}, model",
    )

    if log := result.log:
        _mark_on_log(axes, result.outcome, unit, colour=INK, marker="o")
        if log.alternative:
            _mark_on_log(axes, log.alternative, unit, colour=_SETS_COLOUR, marker="s")
        _mark_on_log(axes, log.conventional, unit, colour=_CONVENTIONAL_COLOUR, marker="*")

    if total_energy.bound:
        axes.axhline(total_energy.bound / unit.watts, label="Required", **_BOUND_LINE)
    if least_rate.bound:
        label = "" if total_energy.bound else "Required"  # one entry in the legend serves both
        axes.axvline(least_rate.bound, label=label, **_BOUND_LINE)

    axes.set(
        xlabel=f"Least user rate ({formatting.RATE_UNIT})",
        ylabel=f"Total energy ({unit.name})",
    )
    axes.legend(
        fontsize="x-small",
        loc="upper left",
        bbox_to_anchor=(0.98, 1),
        frameon=False,
        handletextpad=0.3,
    )


def _mark_on_log(
    axes: Axes, outcome: Outcome, unit: formatting.PowerUnit, colour: str, marker: str
) -> None:
    """Mark what a scheduler achieves on the log, with its intervals as error bars."""
    total_energy, _, least_rate = outcome.findings
    if not (total_energy.interval and least_rate.interval):
        return
    rate, rate_low, rate_high = least_rate.interval
    energy, energy_low, energy_high = np.array(total_energy.interval) / unit.watts
    axes.errorbar(
        rate,
        energy,
        xerr=[[abs(rate_low - rate)], [abs(rate_high - rate)]],
        yerr=[[abs(energy_low - energy)], [abs(energy_high - energy)]],
        fmt=marker,
        markersize=4,
        linewidth=0.7,
        color=colour,
        label=f"{_short_name(outcome)}, log",
    )


def _short_name(outcome: Outcome) -> str:
    return naming.shortened(naming.set_or_label(outcome.scheduler), _LONGEST_LABEL)


def draw_tenths(axes: Axes, finding: Finding, interval: Interval, tenths: Floats) -> None:
    """Plot a quantity in each tenth of the log, over the interval of its mean."""
    unit, unit_size = scale_of(finding)
    numbers = range(1, 11)
    axes.axhspan(
        interval.low / unit_size, interval.high / unit_size, color="0.9", label="90 % interval"
    )
    axes.plot(numbers, tenths / unit_size, "o-", markersize=3, linewidth=0.8, color=INK)
    if finding.bound:
        axes.axhline(finding.bound / unit_size, label="Required", **_BOUND_LINE)
    axes.set(
        xlabel="Tenth of the log",
        ylabel=f"{quantity_name(finding)} ({unit})",
        xticks=numbers,
    )
    axes.legend(
        fontsize="x-small",
        loc="lower right",
        bbox_to_anchor=(1, 0.95),
        ncols=2,
        frameon=False,
        columnspacing=1,
        borderpad=0,
    )
