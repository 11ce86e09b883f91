"""Builds the Dash app."""

import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dash import ClientsideFunction, Dash, Input
from dash.fingerprint import build_fingerprint

from . import page, routes
from .cache import ResultCache

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="@icon">{%css%}
<script id="plotly" src="@plotly" async></script>
</head>
<body>
<noscript>SWIPT Explorer needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


class _App(Dash):
    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        # Dash's polyfill for long-gone browsers replaces string built-ins with slower ones,
        # which Plotly calls thousands of times in a redraw.
        parts["scripts"] = re.sub(
            r'<script src="[^"]*/polyfill@[^>]*></script>', "", parts["scripts"]
        )
        return super().interpolate_index(*args, **parts)


def create_app() -> Dash:
    """The dashboard. Its `server` attribute is the WSGI application."""
    app = _App(
        __name__,
        title="SWIPT Explorer",
        update_title=None,
        assets_folder=str(_assets()),
        description="Explore the rate-energy tradeoff of multi-user SWIPT scheduling.",
    )
    index = _INDEX.replace("@icon", app.get_asset_url("icon.svg"))
    app.index_string = index.replace("@plotly", _plotly_url(app))
    app.layout = page.layout()
    app.clientside_callback(ClientsideFunction("swipt", "start"), Input("page", "id"))
    prefix = app.config.routes_pathname_prefix
    app.server.register_blueprint(routes.blueprint(ResultCache(app.server)), url_prefix=prefix)
    return app


def _assets() -> Path:
    """Inside the package once installed; beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def _plotly_url(app: Dash) -> str:
    """Plotly's own bundle, as Dash serves it, under a name that browsers may cache for good."""
    path = build_fingerprint("package_data/plotly.min.js", version("plotly"), 0)
    return app.get_relative_path(f"/_dash-component-suites/plotly/{path}")
