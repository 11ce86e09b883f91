"""The report on a site, made in a worker from readings that the browser sends, and never cached."""

import base64
from typing import Any, NamedTuple

from swipt_core import __version__
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.site.assessment import Assessment, assess
from swipt_core.site.recording import Facts
from swipt_core.studies.sets.requirement import Requirement

from ..results import workers
from ..results.cache import digest
from ..results.tasks import SIMULATION, Task
from .log_readings import recording_of


class Subject(NamedTuple):
    """What a report is about. Without ``facts`` it is of the model alone."""

    scenario: Scenario
    requirement: Requirement
    #: None for the recommended set.
    scheduler: Scheduler | None
    facts: Facts | None = None
    readings: Any = None
    delay: int = 0


def assessment(subject: Subject) -> Assessment:
    return workers.result(Task(digest(subject), SIMULATION, _assess, (subject,), cached=False))


def pdf(subject: Subject) -> tuple[str, str]:
    """In base 64, and a warning if the fonts lack letters."""
    return workers.result(Task(digest(subject, "pdf"), SIMULATION, _pdf, (subject,), cached=False))


def _assess(subject: Subject) -> Assessment:
    scenario, requirement, scheduler, facts, readings, delay = subject
    return assess(
        scenario, requirement, scheduler, recording_of(facts, readings) if facts else None, delay
    )


def _pdf(subject: Subject) -> tuple[str, str]:
    from swipt_core.reporting.site_report.pdf import as_pdf, font_warning

    result = _assess(subject)
    return base64.b64encode(as_pdf(result, __version__)).decode(), font_warning(result)
