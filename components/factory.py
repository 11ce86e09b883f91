"""Builds the Dash app."""

import mimetypes
import os
import re
from importlib.metadata import version
from typing import Any

from dash import Dash
from dash.fingerprint import build_fingerprint
from flask import request
from flask_caching import Cache
from threadpoolctl import threadpool_limits

from swipt_core import InputError, __version__

from . import page
from .paths import ASSETS
from .server import routes
from .server.headers import add_headers
from .work import processes
from .work.backends import cache_config
from .work.cache import ResultCache

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title><link rel="icon" href="@icon">{%css%}
<script>@watchdog</script>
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


def build_app() -> Dash:
    prefix = _prefix()
    app = _App(
        __name__,
        title="SWIPT Explorer",
        description="Explore the rate-energy tradeoff of multi-user SWIPT scheduling.",
        update_title=None,
        assets_folder=str(ASSETS),
        assets_path_ignore=["js"],  # main.mjs imports these
        url_base_pathname=prefix,
    )
    mimetypes.add_type("text/javascript", ".mjs")  # Windows' registry may say otherwise
    watchdog = (ASSETS / "js" / "watchdog.js").read_text("utf-8")
    index = _INDEX.replace("@icon", app.get_asset_url("icon.svg")).replace("@watchdog", watchdog)
    app.index_string = index.replace("@plotly", _plotly_url(app))
    app.layout = page.layout()
    server, base = app.server, app.config.routes_pathname_prefix
    server.config["MAX_CONTENT_LENGTH"] = routes.MAX_REQUEST_BYTES
    cache = Cache(server, config=cache_config(os.environ.get("SWIPT_REDIS_URL")))
    server.register_blueprint(routes.blueprint(ResultCache(cache)), url_prefix=base)
    for path in {"/health", f"{base}health"}:
        server.add_url_rule(path, "health", _health)
    server.before_request(lambda: processes.start_ahead() if request.path == base else None)
    add_headers(app, watchdog)
    threadpool_limits(1, "blas")  # idle BLAS threads spin, and these matrices are small
    return app


def _health() -> dict[str, str]:
    return {"status": "ok", "version": __version__}


def _prefix() -> str | None:
    prefix = os.environ.get("SWIPT_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w.~/-]*", prefix, re.ASCII):
        raise InputError(f"SWIPT_PREFIX must be a plain path such as /swipt, not {prefix!r}.")
    return f"/{prefix}/" if prefix else None


def _plotly_url(app: Dash) -> str:
    """Plotly's own bundle, as Dash serves it, under a name that browsers may cache for good."""
    path = build_fingerprint("package_data/plotly.min.js", version("plotly"), 0)
    return app.get_relative_path(f"/_dash-component-suites/plotly/{path}")
