"""The sortable table of good sets, each drawn as a strip of N cells."""

from itertools import groupby

import numpy as np
from dash.development.base_component import Component

from swipt_core.arrays import Bools
from swipt_core.equal_throughput import as_members
from swipt_core.schedulers import OrderET
from swipt_core.sets.best import Recommendation
from swipt_core.sets.cloud import Cloud, GoodSets

from ... import planes, wording
from ...figures.plane import set_texts
from ...frame import Frame
from ...results import Results
from ...widgets.basics import Element, attributes, edit_button, element
from ...widgets.containers import table, table_card

_CELLS_UP_TO = 32


def layout() -> Component:
    return table_card("good-sets", "Good sets")


def render(
    frame: Frame, results: Results, good: GoodSets | None, best: Recommendation | None
) -> None:
    frame.set("good-sets-card", **attributes(aria_busy=good is None))
    if good is None:
        frame.write("good-sets", [])
        return
    state, (plane, (_, energy)) = results.state, planes.scales(results)
    recommended = as_members([best.orders] if best else [], state.n)
    sets = good.shown
    if best and not sets.among(recommended).any():
        sets = Cloud.of(results.exact.nsnr, np.vstack([sets.members, recommended]))
    rates = sets.sum_rates / state.n
    columns = {
        "size": ("Sₐ", sets.members.sum(axis=1)),
        "rate": (f"User rate ({wording.RATE_UNIT})", rates),
        "energy": (f"Total energy ({plane.unit.name})", sets.total_energies / plane.unit.watts),
        "least": (f"Least energy ({energy.unit})", sets.least_energies / energy.scale),
    }
    values = columns[state.sort.lstrip("-")][1]
    order = np.argsort(-values if state.sort.startswith("-") else values, kind="stable").tolist()
    meets = state.requirement.merits(rates, sets.total_energies, rates, sets.least_energies)[0] == 1
    starred, figures = sets.among(recommended), [column for _, column in columns.values()][1:]
    rows = [
        [
            _set_button(sets.members[i], starred[i], meets[i]),
            *(wording.number(f[i], 5) for f in figures),
        ]
        for i in order
    ]
    chosen = [state.scheduler.orders] if isinstance(state.scheduler, OrderET) else []
    marked = np.flatnonzero(sets.among(as_members(chosen, state.n))[order])
    headers = [_sort_button(key, title, state.sort) for key, (title, _) in columns.items()]
    frame.write("good-sets", table(headers, rows, marked[0] if len(marked) else None))


def _sort_button(key: str, title: str, sort: str) -> Component:
    arrow = {key: " ↑", f"-{key}": " ↓"}.get(sort, "")
    following = key if sort == f"-{key}" else f"-{key}"
    return edit_button(title + arrow, "sort", following, className="sort", title="Sort")


def _set_button(row: Bools, recommended: bool, meets: bool) -> Element:
    label, spec = set_texts(row.tobytes())
    remark = "Recommended" if recommended and meets else "" if meets else "Misses the requirement"
    return element(
        "button",
        [_strip(row), element("span", "★ " * bool(recommended) + label)],
        className="set" + " misses" * (not meets) + " recommended" * bool(recommended),
        title=f"{label} {remark}".strip(),
        **attributes(data_edit="select", data_value=spec),
    )


def _strip(row: Bools) -> Element:
    """One box whose background shows the N cells; N boxes for each of 400 rows would be slow."""
    stops, end = [], 0
    for filled, run in groupby(row.tolist()):
        end += len(list(run))
        stops.append(f"var(--{'cell' if filled else 'baseline'}) 0 {100 * end / len(row):.2f}%")
    layers = [f"linear-gradient(90deg,{','.join(stops)})"]
    if len(row) <= _CELLS_UP_TO:
        gaps = f"var(--surface) 0 1px,transparent 1px {100 / len(row):.4f}%"
        layers.insert(0, f"repeating-linear-gradient(90deg,{gaps})")
    return element("i", style={"background-image": ",".join(layers)})
