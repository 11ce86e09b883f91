"""Steps of a simulation, which use the plain loop until the fast one is compiled."""

import logging
import threading
import time
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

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

# Steps start this small, so that the page can show how the averages converge.
_FIRST_SLOTS = 50
# A run grows by this factor in each `_USUAL_STEP_S` since its last step. On a slow network or a
# busy server it so takes fewer steps. After a long pause it makes up for only so many of them.
_GROWTH = 1.5
_USUAL_STEP_S = 0.15
_MOST_STEPS_AT_ONCE = 12
# The most work in one step, with the compiled loop and with the plain one. Larger steps would save
# requests, but hold a worker for longer.
_MOST_GAINS = 4_000_000
_MOST_PLAIN_SLOTS = 30_000

_log = logging.getLogger("swipt")


class _Settings(NamedTuple):
    """What a simulation depends on besides its scenario and its rule."""

    slots: int
    seed: int
    beta: float | None


def run_key(state: ViewState) -> str:
    """Return a key that is the same for all states to which one simulation belongs.

    The lock is part of it, since a lock can change the units that the simulation is shown in.
    """
    return digest(state.scenario, state.scheduler, state.method, state.lock, _settings_of(state))


def next_step(results: Results, saved: Saved | None) -> tuple[Saved, Estimate]:
    """Have a worker take a run one step further, or start one if nothing is ``saved``.

    Return the new progress, and the averages so far.
    """
    state = results.state
    rule = results.rule(state.scheduler)
    may_use_compiled = _compilation_done().is_set()
    task = Task(
        key=digest(run_key(state), saved),
        pool=SIMULATION,
        function=_run_step,
        arguments=(state.scenario, rule, _settings_of(state), saved, may_use_compiled),
        cached=False,
    )
    return workers.result(task)


def _settings_of(state: ViewState) -> _Settings:
    return _Settings(slots=state.slots, seed=state.seed, beta=state.beta)


@cache
def _compilation_done() -> threading.Event:
    """Return the event that is set once the compiled loop is known to work.

    The first call has one worker compile the loop and try it, while the others simulate.
    """
    done = threading.Event()
    if find_spec("numba"):
        threading.Thread(target=_compile_in_a_worker, args=[done], daemon=True).start()
    else:
        _log.warning("Numba is not installed, so the simulator runs about 20 times slower.")
    return done


def _compile_in_a_worker(done: threading.Event) -> None:
    """Wait for a worker to compile the loop, and set ``done`` if it succeeds."""
    for afresh in (False, True):  # damaged code in Numba's cache crashes the first try
        task = Task(
            key=f"compile {afresh}",
            pool=SLOW,
            function=_compile_and_try,
            arguments=(afresh,),
            cached=False,
        )
        try:
            is_on_disk = workers.result(task)
        except (WorkFailed, Busy):
            continue
        if not is_on_disk:
            _log.warning(
                "Numba has no folder that it may write to, so each worker compiles the "
                "simulator for itself. Set NUMBA_CACHE_DIR to save that time."
            )
        done.set()
        return
    _log.error("The simulator could not be compiled, so it runs about 20 times slower.")


# The rest runs in the workers.


def _run_step(
    scenario: Scenario,
    rule: Rule,
    settings: _Settings,
    saved: Saved | None,
    may_use_compiled: bool,
) -> tuple[Saved, Estimate]:
    """Take up a run and advance it, with the plain loop until this worker has the compiled one."""
    compiled = may_use_compiled and not _loading_thread().is_alive()
    run = Run(scenario, rule, seed=settings.seed, beta=settings.beta, compiled=compiled)
    if saved is None:
        wanted_slots = _FIRST_SLOTS
    else:
        run.restore(saved)
        wanted_slots = _step_size(run.slots, seconds_since_step=time.time() - saved.get("time", 0))
    most_slots = _MOST_GAINS // scenario.users if compiled else _MOST_PLAIN_SLOTS
    remaining_slots = settings.slots - run.slots
    run.advance(min(wanted_slots, most_slots, remaining_slots))
    progress = {**run.save(), "time": time.time()}
    return progress, run.estimate()


def _step_size(slots_so_far: int, seconds_since_step: float) -> int:
    """Return the slots that keep a run growing at its usual pace."""
    steps_due = min(max(seconds_since_step / _USUAL_STEP_S, 1), _MOST_STEPS_AT_ONCE)
    return max(int(slots_so_far * (_GROWTH**steps_due - 1)), _FIRST_SLOTS)


@cache
def _loading_thread() -> threading.Thread:
    """Return the thread that gets this worker its compiled loop, and start it on the first call.

    It loads the loop from Numba's cache, or compiles it if there is none, while the steps go on.
    """
    thread = threading.Thread(target=_compile_and_try, kwargs={"afresh": False}, daemon=True)
    thread.start()
    return thread


def _compile_and_try(afresh: bool) -> bool:
    """Compile or load both loops, and run each once. Say whether they are on disk for all workers.

    Damaged code from Numba's cache crashes the process here, and so not in a visitor's run.
    """
    from swipt_core.simulation.kernel import compiled, compiled_normals

    if afresh:
        slot_loop = compiled(afresh=True)
        normals_loop = compiled_normals(afresh=True)
    else:
        # `Run` calls them without an argument. To their caches, `afresh=False` would be another
        # call, and each would be compiled twice.
        slot_loop = compiled()
        normals_loop = compiled_normals()
    is_on_disk = all(loop.stats.cache_path is not None for loop in (slot_loop, normals_loop))
    Run(Scenario([1, 1], Rayleigh()), InTurn()).advance(2)
    normals_loop(np.random.default_rng(0), np.empty(2))
    return is_on_disk
