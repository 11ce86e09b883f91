"""The sortable table of good sets, each drawn as a strip of N cells.

Its 400 rows would be over 3,000 Dash components, each of which slows every callback. So it is HTML
within one `dcc.Markdown`. It holds only our own numbers and words, and no visitor's text. The
browser turns a click on a button with a ``name`` into that edit.
"""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from dash import Output, dcc
from dash.development.base_component import Component
from numpy.typing import NDArray

from swipt_core.common import formatting
from swipt_core.common.arrays import Bools
from swipt_core.methods.equal_throughput import as_members
from swipt_core.studies.sets.best import Recommendation
from swipt_core.studies.sets.cloud import Cloud, GoodSets

from ....figures.plane import set_texts
from ....results.view_results import Results
from ....widgets.basics import flag, table_card
from ...drawing import Drawn
from ...units import total_energy_unit, user_energy_quantity

OUTPUTS = {
    "good sets": Output("good-sets", "children"),
    "good sets busy": Output("good-sets-card", "aria-busy"),
}

# With more users than this, the cells of a strip are too narrow for gaps between them.
_GAPS_UP_TO = 32


class _Column(NamedTuple):
    title: str
    #: For each set, the number that the column is sorted by.
    values: NDArray[Any]


def layout() -> Component:
    return table_card("good-sets", "Good sets")


def draw(results: Results, good: GoodSets | None, best: Recommendation | None) -> Drawn:
    markup = _table(results, good, best) if good else ""
    return {
        "good sets": dcc.Markdown(markup, dangerously_allow_html=True),
        "good sets busy": flag(good is None),
    }


def _table(results: Results, good: GoodSets, best: Recommendation | None) -> str:
    """Return the HTML of the table. It has the recommended set, even if that is not a good one."""
    state = results.state
    recommended = as_members([best.orders] if best else [], state.n)
    sets = good.shown
    if best and not sets.among(recommended).any():
        sets = Cloud.of(results.exact.nsnr, np.vstack([sets.members, recommended]))

    columns = _columns(results, sets)
    rates = columns["rate"].values
    merits = state.requirement.merits(rates, sets.total_energies, rates, sets.least_energies)
    qualifies = merits[0] == 1  # the first merit is 1 if every bound is met
    is_recommended = sets.among(recommended)
    is_present = sets.among(as_members([state.scheduler.order_set], state.n))
    # The first column shows the set itself, and not its size.
    numbers = [column.values for key, column in columns.items() if key != "size"]

    rows = []
    for i in _sorted_rows(columns, state.sort):
        opening = '<tr class="marked">' if is_present[i] else "<tr>"
        button = _set_button(sets.members[i], is_recommended[i], qualifies[i])
        cells = "".join(f"<td>{formatting.number(values[i], 5)}</td>" for values in numbers)
        rows.append(f'{opening}<td class="text">{button}</td>{cells}</tr>')
    headers = "".join(_header(key, column.title, state.sort) for key, column in columns.items())
    return f"<table><thead><tr>{headers}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _columns(results: Results, sets: Cloud) -> dict[str, _Column]:
    """Return the columns, by the keys that the state sorts them by."""
    total_unit = total_energy_unit(results)
    user_energy = user_energy_quantity(results)
    return {
        "size": _Column(title="Sₐ", values=sets.members.sum(axis=1)),
        "rate": _Column(
            title=f"Rate per user ({formatting.RATE_UNIT})",
            values=sets.sum_rates / results.state.n,
        ),
        "energy": _Column(
            title=f"Total energy ({total_unit.name})",
            values=sets.total_energies / total_unit.watts,
        ),
        "least": _Column(
            title=f"Least user energy ({user_energy.unit})",
            values=sets.least_energies / user_energy.scale,
        ),
    }


def _sorted_rows(columns: dict[str, _Column], sort: str) -> list[int]:
    """Return the sets' indices by the column ``sort``, which falls if a minus precedes its key."""
    values = columns[sort.lstrip("-")].values
    if sort.startswith("-"):
        values = -values
    return np.argsort(values, kind="stable").tolist()


def _header(key: str, title: str, sort: str) -> str:
    """Return the HTML of a column's header, with an arrow if the table is sorted by it."""
    if sort == key:
        title += " ↑"
    elif sort == f"-{key}":
        title += " ↓"
    button = f'<button class="sort" title="Sort" name="sort-by" value="{key}">{title}</button>'
    return f'<th class="text">{button}</th>' if key == "size" else f"<th>{button}</th>"


def _set_button(members: Bools, is_recommended: bool, qualifies: bool) -> str:
    """Return the HTML of the button that shows a set and selects it."""
    label, spec = set_texts(members.tobytes())
    css = "set"
    title = label
    if not qualifies:
        css += " misses"
        title += " Misses the requirement"
    elif is_recommended:
        title += " Recommended"
    if is_recommended:
        css += " recommended"
        label = f"★ {label}"
    content = f"{_strip(members)}<span>{label}</span>"
    return f'<button class="{css}" title="{title}" name="select" value="{spec}">{content}</button>'


def _strip(members: Bools) -> str:
    """Return the HTML of a strip of N cells, in which those of the set's orders are filled.

    It is one box whose background shows the cells. N boxes for each of 400 rows would be slow.
    """
    users = len(members)
    stops = []
    end = 0
    for is_member, run in groupby(members.tolist()):
        end += len(list(run))
        colour = "var(--cell)" if is_member else "var(--baseline)"
        stops.append(f"{colour} 0 {100 * end / users:.2f}%")
    layers = [f"linear-gradient(90deg,{','.join(stops)})"]
    if users <= _GAPS_UP_TO:
        gaps = f"var(--surface) 0 1px,transparent 1px {100 / users:.4f}%"
        layers.insert(0, f"repeating-linear-gradient(90deg,{gaps})")
    return f'<i style="background-image:{",".join(layers)}"></i>'
