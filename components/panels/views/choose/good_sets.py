"""The sortable table of good sets, each drawn as a strip of N cells.

Its 400 rows would be over 3,000 Dash components, each of which slows every callback. So it is HTML
within one `dcc.Markdown`. It holds only our own numbers and words, and no visitor's text. The
browser turns a click on a button with a ``name`` into that edit.
"""

from itertools import groupby

import numpy as np
from dash import Output, dcc
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.arrays import Bools
from swipt_core.methods.equal_throughput import as_members
from swipt_core.studies.sets.best import Recommendation
from swipt_core.studies.sets.cloud import Cloud, GoodSets

from ....figures.plane import set_texts
from ....figures.scales import units_of
from ....results.view_results import Results
from ....widgets.basics import flag, table_card
from ...drawing import Drawn

OUTPUTS = {
    "good sets": Output("good-sets", "children"),
    "good sets busy": Output("good-sets-card", "aria-busy"),
}

_CELLS_UP_TO = 32


def layout() -> Component:
    return table_card("good-sets", "Good sets")


def draw(results: Results, good: GoodSets | None, best: Recommendation | None) -> Drawn:
    table = dcc.Markdown(_table(results, good, best) if good else "", dangerously_allow_html=True)
    return {"good sets": table, "good sets busy": flag(good is None)}


def _table(results: Results, good: GoodSets, best: Recommendation | None) -> str:
    state, (plane, (_, energy)) = results.state, units_of(results)
    recommended = as_members([best.orders] if best else [], state.n)
    sets = good.shown
    if best and not sets.among(recommended).any():
        sets = Cloud.of(results.exact.nsnr, np.vstack([sets.members, recommended]))
    rates = sets.sum_rates / state.n
    columns = {
        "size": ("Sₐ", sets.members.sum(axis=1)),
        "rate": (f"Rate per user ({formatting.RATE_UNIT})", rates),
        "energy": (f"Total energy ({plane.unit.name})", sets.total_energies / plane.unit.watts),
        "least": (f"Least user energy ({energy.unit})", sets.least_energies / energy.scale),
    }
    values = columns[state.sort.lstrip("-")][1]
    order = np.argsort(-values if state.sort.startswith("-") else values, kind="stable").tolist()
    meets = state.requirement.merits(rates, sets.total_energies, rates, sets.least_energies)[0] == 1
    starred, figures = sets.among(recommended), [column for _, column in columns.values()][1:]
    marked = sets.among(as_members([state.scheduler.order_set], state.n))
    rows = [
        ('<tr class="marked">' if marked[i] else "<tr>")
        + f'<td class="text">{_set_button(sets.members[i], starred[i], meets[i])}</td>'
        + "".join(f"<td>{formatting.number(column[i], 5)}</td>" for column in figures)
        + "</tr>"
        for i in order
    ]
    headers = "".join(_header(key, title, state.sort) for key, (title, _) in columns.items())
    return f"<table><thead><tr>{headers}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _header(key: str, title: str, sort: str) -> str:
    arrow = {key: " ↑", f"-{key}": " ↓"}.get(sort, "")
    button = (
        f'<button class="sort" title="Sort" name="sort-by" value="{key}">{title}{arrow}</button>'
    )
    return f'<th class="text">{button}</th>' if key == "size" else f"<th>{button}</th>"


def _set_button(row: Bools, recommended: bool, meets: bool) -> str:
    label, spec = set_texts(row.tobytes())
    css, title = ("set", label) if meets else ("set misses", f"{label} Misses the requirement")
    if recommended:
        title = f"{label} Recommended" if meets else title
        css, label = f"{css} recommended", f"★ {label}"
    content = f"{_strip(row)}<span>{label}</span>"
    return f'<button class="{css}" title="{title}" name="select" value="{spec}">{content}</button>'


def _strip(row: Bools) -> str:
    """One box whose background shows the N cells; N boxes for each of 400 rows would be slow."""
    stops, end = [], 0
    for filled, run in groupby(row.tolist()):
        end += len(list(run))
        stops.append(f"var(--{'cell' if filled else 'baseline'}) 0 {100 * end / len(row):.2f}%")
    layers = [f"linear-gradient(90deg,{','.join(stops)})"]
    if len(row) <= _CELLS_UP_TO:
        gaps = f"var(--surface) 0 1px,transparent 1px {100 / len(row):.4f}%"
        layers.insert(0, f"repeating-linear-gradient(90deg,{gaps})")
    return f'<i style="background-image:{",".join(layers)}"></i>'
