"""The SWIPT Explorer dashboard. `create_app` is its only public name."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash

__all__ = ["create_app"]


def create_app() -> "Dash":
    """The dashboard. Its `server` attribute is the WSGI application.

    SWIPT_REDIS_URL in the environment selects a shared cache, and SWIPT_PREFIX a path to serve at.
    """
    from .app.factory import build_app  # not above, since worker processes do without Dash

    return build_app()
