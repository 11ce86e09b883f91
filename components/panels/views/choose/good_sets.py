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
from swipt_core.common.arrays import Bools, Floats
from swipt_core.methods.equal_throughput import as_members
from swipt_core.studies.sets.cloud import Cloud

from ....figures.plane import set_texts
from ....results.choosing.answer import Answer, Rating, reaches
from ....results.view_results import Results
from ....widgets.basics import flag, help_line, table_card
from ....wording.choosing import wait_text
from ...drawing import Drawn
from ...units import total_energy_unit, user_energy_quantity

OUTPUTS = {
    "good sets": Output("good-sets", "children"),
    "good sets note": Output("good-sets-note", "children"),
    "good sets busy": Output("good-sets-card", "aria-busy"),
}

# With more users than this, the cells of a strip are too narrow for gaps between them.
_GAPS_UP_TO = 32


class _Column(NamedTuple):
    title: str
    #: For each set, the number that the column is sorted by.
    values: NDArray[Any]


def layout() -> Component:
    return table_card("good-sets", "Good sets", help_line(id="good-sets-note"), hidden=True)


def draw(results: Results, answer: Answer) -> Drawn:
    """Draw the rows of the order map as a table, with their waits once those are ready."""
    markup = ""
    if answer.rows is not None:
        markup = _table(results, answer, answer.rows)
    if answer.is_from_log:
        note = "On the log. Energies are the lower ends of their 90 % intervals."
    else:
        note = "By the model. Waits are from a short run."
    return {
        "good sets": dcc.Markdown(markup, dangerously_allow_html=True),
        "good sets note": note,
        "good sets busy": flag(answer.rows is None),
    }


def _table(results: Results, answer: Answer, sets: Cloud) -> str:
    """Return the HTML of the table. It has the recommended set, even if the map lacks it."""
    state = results.state
    best = answer.recommended
    waits = answer.waits if answer.is_from_log else results.waits_of(sets)
    numbers = {
        "rate": sets.sum_rates / state.n,
        "energy": sets.total_energies,
        "least": sets.least_energies,
        "wait": np.full(len(sets), np.nan) if waits is None else np.array(waits),
    }
    members = sets.members
    qualifies = reaches(sets.total_energies, state.requirement.min_total_energy)
    is_recommended = sets.among(as_members([best.orders] if best else [], state.n))
    if best and not is_recommended.any():
        own = _numbers_of(best)
        numbers = {key: np.append(values, own[key]) for key, values in numbers.items()}
        members = np.vstack([members, as_members([best.orders], state.n)])
        qualifies = np.append(qualifies, best.meets(state.requirement))
        is_recommended = np.append(is_recommended, True)
    is_yours = (members == as_members([state.sa], state.n)).all(axis=1)

    columns = _columns(results, members, numbers)
    rows = []
    for i in _sorted_rows(columns, state.sort):
        opening = '<tr class="marked">' if is_yours[i] else "<tr>"
        button = _set_button(members[i], is_recommended[i], qualifies[i])
        texts = [
            formatting.number(columns[key].values[i], 5) for key in ("rate", "energy", "least")
        ]
        wait = numbers["wait"][i]
        texts.append(wait_text(None if np.isnan(wait) else (wait, answer.is_from_log)))
        cells = "".join(f"<td>{text}</td>" for text in texts)
        rows.append(f'{opening}<td class="text">{button}</td>{cells}</tr>')
    headers = "".join(_header(key, column.title, state.sort) for key, column in columns.items())
    return f"<table><thead><tr>{headers}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _numbers_of(rating: Rating) -> dict[str, float]:
    """Return one set's numbers by the keys of their columns. A wait that is not ready is NaN."""
    return {
        "rate": rating.least_rate.value,
        "energy": rating.total_energy.low,
        "least": rating.least_energy.low,
        "wait": rating.wait[0] if rating.wait else np.nan,
    }


def _columns(results: Results, members: Bools, numbers: dict[str, Floats]) -> dict[str, _Column]:
    """Return the columns in their units, by the keys that the state sorts them by."""
    total_unit = total_energy_unit(results)
    user_energy = user_energy_quantity(results)
    return {
        "size": _Column(title="Sₐ", values=members.sum(axis=1)),
        "rate": _Column(title=f"Rate per user ({formatting.RATE_UNIT})", values=numbers["rate"]),
        "energy": _Column(
            title=f"Total energy ({total_unit.name})",
            values=numbers["energy"] / total_unit.watts,
        ),
        "least": _Column(
            title=f"Least user energy ({user_energy.unit})",
            values=numbers["least"] / user_energy.scale,
        ),
        "wait": _Column(title="Wait (slots)", values=numbers["wait"]),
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
