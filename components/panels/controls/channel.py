"""The fading model, with a picture of its density, and how well the gains are known."""

from functools import lru_cache

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.models.fading.base import Fading
from swipt_core.models.fading.laws import FADINGS, Rice
from swipt_core.models.scenario import KNOWLEDGE
from swipt_core.reporting.naming import model_name, user_names

from ...state.view_state import ViewState
from ...widgets.basics import attributes, help_line, part, silhouette
from ...widgets.buttons import edit_button
from ...widgets.inputs import choice, number_field, select
from ..drawing import Drawn
from .common import section

OUTPUTS = {
    "fading": Output("fading-choice", "children"),
    "fading numbers": Output("fading-numbers", "children"),
}

# The gains over their mean at which the density is drawn. At 0 some densities are infinite.
_PICTURED_GAINS = np.linspace(0.02, 3, 90)


def layout(state: ViewState) -> Component:
    picture = html.Div(
        [
            part("density", style=density_style(state)),
            html.Span("how the signal varies"),
            html.I("mean"),
        ],
        className="picture density",
        role="img",
        **attributes(aria_label="Density of the power gain over its mean, from 0 to 3"),
    )
    return section(
        "channel",
        "Channel",
        part("fading-choice"),
        part("fading-shape", [part("fading-numbers"), picture]),
        number_field(state, KNOWLEDGE),
    )


def draw(state: ViewState) -> Drawn:
    law = picked_law(state)
    label = "One law for all" if state.laws else "A law for each user"
    return {
        "fading": [
            edit_button(label, "own-laws", className="link corner"),
            _user_picker(state) if state.laws else None,
            choice("fading", "Fading model", FADINGS, law.key),
        ],
        "fading numbers": [
            number_field(state, parameter, remarked=isinstance(law, Rice))
            for parameter in law.parameters
        ],
    }


def picked_law(state: ViewState) -> Fading:
    """Return the law that the controls show: the picked user's, which may be everyone's."""
    return state.scenario.laws[state.user - 1]


def density_style(state: ViewState) -> dict[str, str]:
    """Return the style that cuts the picture to the density of the picked law."""
    return _cut_to_density(picked_law(state))


# Each stop of any slider asks for it.
@lru_cache(maxsize=256)
def _cut_to_density(law: Fading) -> dict[str, str]:
    density = law.density(_PICTURED_GAINS)
    return silhouette((density / density.max()).tolist())


def _user_picker(state: ViewState) -> Component:
    """Return the list from which to pick the user whose law is edited."""
    users = zip(user_names(state.scenario), state.scenario.laws, strict=True)
    labels = {str(n): f"{name}: {model_name(law)}" for n, (name, law) in enumerate(users, 1)}
    picker = select("User whose law is edited", labels, str(state.user), name="user")
    return html.Div([picker, help_line("Pick a user, and edit its law below.")], className="field")
