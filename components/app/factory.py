"""Builds the Dash app."""

import mimetypes
import os
import re
from functools import partial
from importlib.metadata import version
from typing import NoReturn

from dash import Dash
from dash.fingerprint import build_fingerprint
from flask import request
from flask_caching import Cache

from swipt_core import InputError

from ..panels import callbacks, lesson, page, previews
from ..paths import ASSETS
from ..results import processes
from ..results.backends import cache_config
from ..results.cache import CACHE
from ..results.tasks import PREVIEW, PROMPT, SLOW
from .callback_checks import add_callback_checks
from .headers import add_headers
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
# Dash starts once the document has loaded, and with it the modules of the clientside callbacks.
_RENDERER = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
# Windows' registry may say otherwise, and browsers then refuse these files.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}


def build_app() -> Dash:
    """Build the app, with its page, callbacks, cache, routes and headers."""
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
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)

    watchdog = (ASSETS / "js" / "watchdog.js").read_text("utf-8")
    app.index_string = _index(app, watchdog)
    app.renderer = _RENDERER
    app.layout = page.layout(app.get_relative_path(f"/{UPLOAD}"))
    callbacks.register_all(app)

    server = app.server
    base = app.config.routes_pathname_prefix
    CACHE.store = Cache(server, config=cache_config(os.environ.get("SWIPT_REDIS_URL")))
    add_routes(server, base)
    add_callback_checks(app)  # after the limit on a request's size, which the routes set
    server.before_request(partial(_start_workers_with_the_page, base))
    add_headers(app, watchdog)
    return app


def _index(app: Dash, watchdog: str) -> str:
    """Fill our own places in the HTML of the page. Dash fills the others."""
    index = _INDEX.replace("@icon", app.get_asset_url("icon.svg"))
    index = index.replace("@watchdog", watchdog)
    index = index.replace("@lessons", lesson.style_sheet())
    return index.replace("@plotly", _plotly_url(app))


def _pass_on(error: Exception) -> NoReturn:
    """Leave a callback's error to the server's handler. Dash would also print each one."""
    raise error


def _start_workers_with_the_page(page_path: str) -> None:
    """Start the worker processes when the page is loaded, so that no result waits for that."""
    if request.path == page_path:
        for pool in (SLOW, PROMPT):
            processes.ensure_started(pool)
        processes.ensure_started(PREVIEW, previews.warm_up)


def _prefix() -> str | None:
    """Return the path that SWIPT_PREFIX asks for, or None for the root."""
    prefix = os.environ.get("SWIPT_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w.~/-]*", prefix, re.ASCII):
        raise InputError(f"SWIPT_PREFIX must be a plain path such as /swipt, not {prefix!r}.")
    return f"/{prefix}/" if prefix else None


def _plotly_url(app: Dash) -> str:
    """Return where Dash serves Plotly's bundle, under a name that browsers may cache for good."""
    path = build_fingerprint("package_data/plotly.min.js", version("plotly"), 0)
    return app.get_relative_path(f"/_dash-component-suites/plotly/{path}")
