"""Steps of a simulation, which use the plain loop until the fast one is compiled."""

import logging
import threading
import time
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from swipt_core.models.fading.laws import Rayleigh
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.rules import InTurn, Rule
from swipt_core.simulation.estimate import Estimate
from swipt_core.simulation.run import Run

from ..state.view_state import ViewState
from . import workers
from .cache import digest
from .tasks import SIMULATION, SLOW, Busy, Task, WorkFailed
from .view_results import Results

#: A run's progress as plain JSON values, which the browser keeps.
Saved = dict[str, Any]

_FIRST_SLOTS = 50
# A run grows by half in this time. On a slow network or a busy server it so takes fewer steps.
_USUAL_STEP_S = 0.15
_MOST_GAINS, _MOST_PLAIN_SLOTS = 4_000_000, 30_000

_log = logging.getLogger("swipt")


def run_key(state: ViewState) -> str:
    """A simulation belongs to states with the same key. A lock can change their units."""
    return digest(state.scenario, state.scheduler, state.method, state.lock, _settings(state))


def next_step(results: Results, saved: Saved | None) -> tuple[Saved, Estimate]:
    state = results.state
    rule, compiled = results.rule(state.scheduler), _compiled_once().is_set()
    arguments = state.scenario, rule, _settings(state), saved, compiled
    return workers.result(Task(digest(run_key(state), saved), SIMULATION, _step, arguments, False))


def _settings(state: ViewState) -> tuple[int, int, float | None]:
    return state.slots, state.seed, state.beta


@cache
def _compiled_once() -> threading.Event:
    """The first call has one worker compile the loop and try it, while the others simulate."""

    def compile_in_a_worker() -> None:
        for afresh in (False, True):  # damaged code in Numba's cache crashes the first try
            try:
                stored = workers.result(Task(f"compile {afresh}", SLOW, _compile, (afresh,), False))
            except (WorkFailed, Busy):
                continue
            if not stored:
                _log.warning(
                    "Numba has no folder that it may write to, so each worker compiles the "
                    "simulator for itself. Set NUMBA_CACHE_DIR to save that time."
                )
            return done.set()
        _log.error("The simulator could not be compiled, so it runs about 20 times slower.")

    done = threading.Event()
    if find_spec("numba"):
        threading.Thread(target=compile_in_a_worker, daemon=True).start()
    else:
        _log.warning("Numba is not installed, so the simulator runs about 20 times slower.")
    return done


# The rest runs in the workers.


def _step(
    scenario: Scenario,
    rule: Rule,
    settings: tuple[int, int, float | None],
    saved: Saved | None,
    may_compile: bool,
) -> tuple[Saved, Estimate]:
    """``settings`` are the slots, the seed and β. Steps start small, to show the convergence."""
    slots, seed, beta = settings
    compiled = may_compile and not _loading().is_alive()
    run = Run(scenario, rule, seed, beta, compiled)
    size = _FIRST_SLOTS
    if saved is not None:
        run.restore(saved)
        steps = min(max((time.time() - saved.get("time", 0)) / _USUAL_STEP_S, 1), 12)
        size = max(int(run.slots * (1.5**steps - 1)), size)
    most = _MOST_GAINS // scenario.users if compiled else _MOST_PLAIN_SLOTS
    run.advance(min(size, most, slots - run.slots))
    return {**run.save(), "time": time.time()}, run.estimate()


@cache
def _loading() -> threading.Thread:
    """It loads the loop from Numba's cache, or compiles it if there is none, beside the steps."""
    thread = threading.Thread(target=_compile, args=[False], daemon=True)
    thread.start()
    return thread


def _compile(afresh: bool) -> bool:
    """Whether the loop is now on disk, for every worker to load."""
    from swipt_core.simulation.kernel import compiled, compiled_normals

    # They are called as `Run` calls them, so that each is compiled once.
    loops = [load(afresh=True) if afresh else load() for load in (compiled, compiled_normals)]
    stored = all(loop.stats.cache_path is not None for loop in loops)
    Run(Scenario([1, 1], Rayleigh()), InTurn()).advance(2)  # damaged code crashes here
    loops[1](np.random.default_rng(0), np.empty(2))
    return stored
