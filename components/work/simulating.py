"""Steps of a simulation, which use the plain loop until a worker has compiled the fast one."""

from dataclasses import replace
from typing import Any

from swipt_core.fading import Rayleigh
from swipt_core.optimal.scoring import Solution
from swipt_core.scenario import Scenario
from swipt_core.schedulers import RoundRobin, Scheduler
from swipt_core.simulation.estimate import Estimate
from swipt_core.simulation.run import Run

from .jobs import Jobs
from .tasks import SLOW, Task, WorkFailed

_FIRST_SLOTS = 50
_MOST_GAINS, _MOST_PLAIN_SLOTS = 4_000_000, 30_000


def step(
    scenario: Scenario,
    scheduler: Scheduler,
    settings: tuple[int, int, float | None],
    saved: Any,
    solution: Solution | None,
    compiled: bool,
) -> tuple[dict[str, Any], Estimate]:
    """``settings`` are the slots, the seed and β. Steps start small, to show the convergence."""
    slots, seed, beta = settings
    run = Run(scenario, scheduler, seed, beta, compiled, solution)
    if saved is not None:
        run.restore(saved)
    size = min(max(run.slots // 2, _FIRST_SLOTS), _MOST_GAINS // scenario.users, slots - run.slots)
    run.advance(size if compiled else min(size, _MOST_PLAIN_SLOTS))
    return run.save(), run.estimate()


def _compile(afresh: bool) -> bool:
    """Whether the loop is now on disk, for every worker to load."""
    from swipt_core.simulation.kernel import compiled

    stored = compiled(afresh).stats.cache_path is not None
    Run(Scenario([1, 1], Rayleigh()), RoundRobin()).advance(2)  # damaged code crashes here
    return stored


class Compiler:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._stored = jobs, None
        self._task = Task("compile", SLOW, _compile, (False,), cached=False, unattended=True)

    def is_done(self) -> bool:
        """The first call sets a worker to it."""
        if self._stored is None:
            try:
                self._stored = self._jobs.result(self._task.key)
            except WorkFailed:
                self._task = replace(self._task, key="compile afresh", arguments=(True,))
        if self._stored is None:
            self._jobs.submit([self._task])
        return bool(self._stored)
