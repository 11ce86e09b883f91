"""Runs of sets on the log that the browser sends. The cache gets their results, and no reading."""

from typing import Any, NamedTuple

from swipt_core.common.arrays import positions
from swipt_core.methods.analysis import Analysis
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.site.log_runner import LogRunner
from swipt_core.site.recording import Facts
from swipt_core.studies.sets.pareto import pareto_of
from swipt_core.studies.sets.requirement import Requirement

from ..results.cache import digest
from ..results.choosing.on_log import Run, Survey, as_run
from ..results.tasks import SLOW, Task
from .log_readings import recording_of


class Site(NamedTuple):
    """All that a run on a log depends on. `reporting.Subject` describes the fields."""

    scenario: Scenario
    facts: Facts
    readings: Any
    delay: int
    lost: str | None


def survey_task(site: Site) -> Task[Survey]:
    """Return the task that runs all the sets that a report would try."""
    return Task(key=digest(site, "survey"), pool=SLOW, function=_survey, arguments=(site,))


def run_task(site: Site, orders: tuple[int, ...]) -> Task[Run]:
    """Return the task that runs one set."""
    return Task(key=digest(site, orders), pool=SLOW, function=_run, arguments=(site, orders))


def _survey(site: Site) -> Survey:
    analysis = Analysis(site.scenario)
    runner = _runner(site, analysis)
    sets, are_all = runner.candidate_sets(pareto_of(analysis.nsnr))
    runs = [as_run(runner.run(OrderET(positions(row)), runs=len(sets))) for row in sets]
    return Survey(runs=runs, exhaustive=are_all, yours=None)


def _run(site: Site, orders: tuple[int, ...]) -> Run:
    return as_run(_runner(site, Analysis(site.scenario)).run(OrderET(orders)))


def _runner(site: Site, analysis: Analysis) -> LogRunner:
    recording = recording_of(site.facts, site.readings)
    return LogRunner(analysis, Requirement(), recording, site.delay, site.lost, seed=0)
