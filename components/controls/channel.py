"""The fading model, with a picture of its density."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.fading import FADINGS, Rice
from swipt_core.parameters import to_db

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.basics import attributes, edit_button, help_line, silhouette
from ..widgets.inputs import select, show_select
from ..wording import model_name, user_names
from .common import model_controls, section, show_model

_EACH = "Pick a user, and edit its law below."
_GAINS = np.linspace(0.02, 3, 90)


def layout() -> Component:
    picture = html.Div(
        [html.Div(id="density"), html.Span("how the signal varies"), html.I("mean")],
        className="picture density",
        role="img",
        **attributes(aria_label="Density of the power gain over its mean, from 0 to 3"),
    )
    toggle = edit_button("", "own-laws", "", id="own-laws", className="link corner")
    picker = html.Div(
        [select("user", "User whose law is edited"), help_line(_EACH)],
        id="law-picker",
        className="field",
    )
    chooser, *numbers = model_controls("fading", "Fading model", FADINGS)
    shape = html.Div([*numbers, picture], id="fading-shape")
    return section("channel", "Channel", toggle, picker, chooser, shape)


def render(frame: Frame, state: ViewState) -> None:
    frame.write("own-laws", "One law for all" if state.laws else "A law for each user")
    frame.show("law-picker", state.laws)
    if state.laws:
        users = zip(user_names(state.scenario), state.scenario.laws, strict=True)
        labels = {str(n): f"{name}: {model_name(law)}" for n, (name, law) in enumerate(users, 1)}
        show_select(frame, "user", labels, str(state.user))
    state = state.with_picked_law()
    show_model(frame, state, "fading", FADINGS)
    fading = state.scenario.laws[0]
    density = fading.density(_GAINS)
    frame.set("density", style=silhouette((density / density.max()).tolist()))
    if isinstance(fading, Rice):
        [factor] = Rice.parameters
        decibels = f" This is {to_db(fading.k_factor):.1f} dB." if fading.k_factor else ""
        frame.write(f"{factor.key}-help", factor.help + decibels)
