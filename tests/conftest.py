import os

import pytest
from hypothesis import HealthCheck, settings

# Tests run side by side, and idle BLAS threads would spin against each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# These files hold the longest tests. Started last, one would keep the other processes waiting.
FIRST = [
    "browser/test_lessons.py",
    "browser/test_agreement.py",
    "browser/test_accessibility.py",
    "browser/test_serving.py",
    "browser/test_history.py",
]


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker("slow")
    items.sort(key=lambda item: not any(map(item.path.match, FIRST)))
