"""The dashboard for a WSGI server that runs nothing else: ``gunicorn swipt_dash.wsgi:server``."""

from .app.factory import build_app
from .app.tuning import tune_process

server = build_app().server
tune_process()
