"""Compression and security headers."""

import base64
import hashlib

from dash import Dash
from flask import Response
from flask_compress import Compress

#: A low level, since a reply is compressed while a slider waits for it.
_GZIP_LEVEL = 2


def add_headers(app: Dash, inline_script: str) -> None:
    """Compress the replies, and give them a content security policy.

    Call this last, since the policy lists the hashes of Dash's inline scripts.
    """
    app.server.config.update(COMPRESS_ALGORITHM=["zstd", "gzip"], COMPRESS_LEVEL=_GZIP_LEVEL)
    Compress(app.server)
    digest = hashlib.sha256(inline_script.encode()).digest()
    script_hash = base64.b64encode(digest).decode()
    # There is no frame-ancestors rule, so that course pages can embed the dashboard. Plotly
    # compiles its WebGL code with eval, and Plotly and MathJax write inline styles.
    policy = (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; "
        "img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
        f"script-src 'self' 'unsafe-eval' 'sha256-{script_hash}' {' '.join(app.csp_hashes())}"
    )

    @app.server.after_request
    def secure(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        return response
