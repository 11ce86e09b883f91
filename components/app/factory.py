"""Builds the Dash app."""

import mimetypes
import os
import re
from importlib.metadata import version
from typing import NoReturn

from dash import Dash
from dash.fingerprint import build_fingerprint
from flask import request
from flask_caching import Cache
from threadpoolctl import threadpool_limits

from swipt_core import InputError

from ..panels import callbacks, lesson, page
from ..paths import ASSETS
from ..results import processes
from ..results.backends import cache_config
from ..results.cache import CACHE
from ..results.tasks import PROMPT, SLOW
from .headers import add_headers
from .memory import return_large_blocks
from .routes import UPLOAD, add_routes

# Plotly is loaded here, since `dcc.Graph` would give up on it after 30 s of a slow network.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
<script>@watchdog</script>
{%metas%}<title>{%title%}</title><link rel="icon" href="@icon">{%css%}<style>@lessons</style>
</head>
<body>
<noscript>SWIPT Explorer needs JavaScript.</noscript>
{%app_entry%}{%config%}<script src="@plotly"></script>{%scripts%}{%renderer%}
</body>
</html>"""
# Windows' registry may say otherwise, and browsers then refuse these files.
_SCRIPT = "text/javascript"
_TYPES = {".js": _SCRIPT, ".mjs": _SCRIPT, ".css": "text/css", ".svg": "image/svg+xml"}


def build_app() -> Dash:
    app = Dash(
        __name__,
        title="SWIPT Explorer",
        description="Explore the rate-energy tradeoff of multi-user SWIPT scheduling.",
        update_title=None,
        assets_folder=str(ASSETS),
        assets_path_ignore=["js"],  # main.mjs imports these
        url_base_pathname=_prefix(),
        suppress_callback_exceptions=True,  # panels come and go
        on_error=_pass_on,
    )
    for ending, media_type in _TYPES.items():
        mimetypes.add_type(media_type, ending)
    watchdog = (ASSETS / "js" / "watchdog.js").read_text("utf-8")
    index = _INDEX.replace("@icon", app.get_asset_url("icon.svg")).replace("@watchdog", watchdog)
    index = index.replace("@lessons", lesson.style_sheet())
    app.index_string = index.replace("@plotly", _plotly_url(app))
    # By then the modules with the clientside callbacks have loaded.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    app.layout = page.layout(app.get_relative_path(f"/{UPLOAD}"))
    callbacks.register_all(app)
    server, base = app.server, app.config.routes_pathname_prefix
    CACHE.store = Cache(server, config=cache_config(os.environ.get("SWIPT_REDIS_URL")))
    add_routes(server, base)
    server.before_request(lambda: _start_workers() if request.path == base else None)
    add_headers(app, watchdog)
    threadpool_limits(1, "blas")  # idle BLAS threads spin, and these matrices are small
    return_large_blocks()
    return app


def _pass_on(error: Exception) -> NoReturn:
    """To the server's handler of errors. Without this, Dash would also print each one."""
    raise error


def _start_workers() -> None:
    """While the page loads, so that its first heavy result need not wait for that."""
    for pool in (SLOW, PROMPT):
        processes.of(pool)


def _prefix() -> str | None:
    prefix = os.environ.get("SWIPT_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w.~/-]*", prefix, re.ASCII):
        raise InputError(f"SWIPT_PREFIX must be a plain path such as /swipt, not {prefix!r}.")
    return f"/{prefix}/" if prefix else None


def _plotly_url(app: Dash) -> str:
    """Plotly's own bundle, as Dash serves it, under a name that browsers may cache for good."""
    path = build_fingerprint("package_data/plotly.min.js", version("plotly"), 0)
    return app.get_relative_path(f"/_dash-component-suites/plotly/{path}")
