"""Run with ``python app.py``, or give ``app:server`` to a WSGI server."""

from components import create_app
from components.app.serve import main
from components.app.tuning import tune_process

app = create_app()
server = app.server
tune_process()

if __name__ == "__main__":
    main(app=app)
