import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.harness import serving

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


@pytest.fixture(scope="session")
def server():
    """The dashboard, for all tests that need neither an empty cache nor a start or a stop."""
    with serving() as running:
        yield running


@pytest.fixture(scope="session")
def replica():
    """A second `server`, which shares no cache with the first."""
    with serving() as running:
        yield running


# The browser's tests run first, in this order, since a long test that started last would keep the
# other processes waiting. These files hold the longest.
LONGEST = [
    "test_readable.py",
    "test_agreement.py",
    "test_lessons.py",
    "test_accessibility.py",
    "test_serving.py",
    "test_figures.py",
    "test_site.py",
    "test_sliders.py",
    "test_transfer.py",
]


def is_in_a_browser(item):
    return item.path.parent.name == "browser"


def place_in_the_queue(item):
    if is_in_a_browser(item) and item.path.name in LONGEST:
        return LONGEST.index(item.path.name)
    return len(LONGEST)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in filter(is_in_a_browser, items):
        item.add_marker("slow")
    items.sort(key=place_in_the_queue)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through all the modules and all the tests
