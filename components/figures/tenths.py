"""How a quantity varies from one tenth of a log to the next."""

from swipt_core.common.arrays import Floats
from swipt_core.reporting.site_report.scales import quantity_name, scale_of
from swipt_core.site.outcomes import Finding
from swipt_core.site.trial import Interval

from .style import ACCENT, BASELINE, INK, SHADE, Figure, axis, explained, figure, scatter

# The ends of the x-axis, half a step beyond the first and the last tenth.
_LEFT = 0.5
_RIGHT = 10.5


def tenths(finding: Finding, interval: Interval, means: Floats, subject: str) -> Figure:
    """Draw the mean in each tenth, the interval of the whole log's mean, and what is required.

    ``subject`` names the scheduler and the log, for the caption.
    """
    unit, unit_size = scale_of(finding)
    low = interval.low / unit_size
    high = interval.high / unit_size
    traces = [
        scatter(
            "90 % interval of the mean",
            [_LEFT, _RIGHT, _RIGHT, _LEFT],
            [low, low, high, high],
            mode="lines",
            line={"color": BASELINE, "width": 1},
            fill="toself",
            fillcolor=SHADE,
            hoverinfo="skip",
        ),
        scatter(
            "On the log",
            list(range(1, 11)),
            means / unit_size,
            mode="lines+markers",
            line={"color": INK},
            marker={"color": INK, "symbol": "circle"},
            hovertemplate=f"Tenth %{{x}}: %{{y:.4~g}} {unit}<extra></extra>",
        ),
    ]
    if finding.bound:
        bound = finding.bound / unit_size
        line = {"color": ACCENT, "dash": "dash"}
        traces.append(scatter("Required", [_LEFT, _RIGHT], [bound, bound], mode="lines", line=line))

    x_axis = axis("Tenth of the log", (_LEFT, _RIGHT), dtick=1, showgrid=False)
    plot = figure(traces, x_axis, axis(f"{quantity_name(finding)} ({unit})"))
    return explained(plot, f"{subject}. The band is the 90 % interval of the mean.")
