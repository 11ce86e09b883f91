"""The fading model, with a picture of its density."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.fading import FADINGS, Rice
from swipt_core.parameters import to_db

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.basics import attributes, silhouette
from .common import model_controls, section, show_model

_GAINS = np.linspace(0.02, 3, 90)


def layout() -> Component:
    picture = html.Div(
        [html.Div(id="density"), html.Span("density of h/Ω"), html.I("1")],
        className="picture density",
        role="img",
        **attributes(aria_label="Density of the power gain over its mean, from 0 to 3"),
    )
    return section("Channel", *model_controls("fading", "Fading model", FADINGS), picture)


def render(frame: Frame, state: ViewState) -> None:
    show_model(frame, state, "fading", FADINGS)
    fading = state.scenario.fading
    density = fading.density(_GAINS)
    frame.set("density", style=silhouette((density / density.max()).tolist()))
    if isinstance(fading, Rice):
        [factor] = Rice.parameters
        decibels = f" This is {to_db(fading.k_factor):.1f} dB." if fading.k_factor else ""
        frame.write(f"{factor.key}-help", factor.help + decibels)
