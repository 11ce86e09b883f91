"""The views, one module each. Only the one on show is rendered, so the others compute nothing."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from dash.development.base_component import Component

from ..controls import Section
from ..frame import Frame
from ..results import Results
from ..state.fields import View
from ..state.view_state import ViewState
from . import choose, compare, explore, slots, theory


class Page(NamedTuple):
    label: str
    layout: Callable[[], list[Component]]
    render: Callable[[Frame, Results], None]
    #: The sections of the side panel that have no effect here. Without "method", it is exact.
    ignores: Callable[[ViewState], Collection[Section]] = lambda _: ()


VIEWS: dict[View, Page] = {
    "explore": Page("Explore", explore.layout, explore.render),
    "choose": Page("Choose Sₐ", choose.layout, choose.render, lambda _: ["method"]),
    "compare": Page("Compare", compare.layout, compare.render, compare.ignores),
    "slots": Page("Slot by slot", slots.layout, slots.render),
    "theory": Page("Theory", theory.layout, theory.render, theory.ignores),
}
