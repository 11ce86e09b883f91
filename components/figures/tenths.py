"""How a quantity varies from one tenth of a log to the next."""

from swipt_core.common.arrays import Floats
from swipt_core.reporting.site_report.scales import quantity_name, scale_of
from swipt_core.site.assessment import Finding
from swipt_core.site.trial import Interval

from .style import INK, Figure, axis, explained, figure, scatter

_ENDS = [0.5, 10.5]


def tenths(finding: Finding, interval: Interval, means: Floats, subject: str) -> Figure:
    """``subject`` names the scheduler and the log."""
    unit, size = scale_of(finding)
    _, low, high = (end / size for end in interval)
    band = {"fill": "toself", "fillcolor": "var(--shade)", "hoverinfo": "skip"}
    traces = [
        scatter(
            "90 % interval of the mean", [*_ENDS, *_ENDS[::-1]], [low, low, high, high], "lines",
            line={"color": "var(--baseline)", "width": 1}, **band,
        ),
        scatter(
            "On the log", list(range(1, 11)), means / size, "lines+markers", line={"color": INK},
            marker={"color": INK, "symbol": "circle"},
            hovertemplate=f"Tenth %{{x}}: %{{y:.4~g}} {unit}<extra></extra>",
        ),
    ]  # fmt: skip
    if finding.bound:
        line = {"color": "var(--accent)", "dash": "dash"}
        traces.append(scatter("Required", _ENDS, [finding.bound / size] * 2, "lines", line=line))
    x = axis("Tenth of the log", _ENDS, dtick=1, showgrid=False)
    plot = figure(traces, x, axis(f"{quantity_name(finding)} ({unit})"))
    return explained(plot, f"{subject}. The band is the 90 % interval of the mean.")
