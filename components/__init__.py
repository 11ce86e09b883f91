"""The SWIPT Explorer dashboard, and its figures for a notebook.

Its submodules are private, except for ``wsgi.server``.
"""

from typing import TYPE_CHECKING

from .notebook.plots import plot_plane, plot_users
from .notebook.saving import save_figure

if TYPE_CHECKING:
    from dash import Dash

__all__ = ["create_app", "plot_plane", "plot_users", "save_figure"]


def create_app() -> "Dash":
    """Build the dashboard, for a server of your own.

    It changes no setting of the process. If that serves nothing else, prefer
    ``swipt_dash.wsgi:server``, which also limits BLAS to one thread and frees memory sooner.

    SWIPT_REDIS_URL in the environment selects a shared cache, and SWIPT_PREFIX a path to serve at.

    Returns
    -------
    dash.Dash
        Its ``server`` attribute is the WSGI application.
    """
    from .app.factory import build_app  # not above, since worker processes do without Dash

    return build_app()
