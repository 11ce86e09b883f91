"""The report on a site, made in a worker from readings that the browser sends, and never cached."""

import base64
from dataclasses import replace
from typing import Any, NamedTuple

from swipt_core import __version__
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.site.assessment import Assessment, assess
from swipt_core.site.recording import Facts
from swipt_core.studies.sets.requirement import Requirement

from ..results import workers
from ..results.cache import digest
from ..results.tasks import REPORT, Task
from .log_readings import recording_of


class Subject(NamedTuple):
    """What a report is about. Without ``facts`` it is of the model alone."""

    scenario: Scenario
    requirement: Requirement
    scheduler: Scheduler
    facts: Facts | None = None
    #: The log's packed readings, as the browser has sent them.
    readings: Any = None
    #: The age of a measurement, in slots.
    delay: int = 0
    #: What a lost reading means, if that is known.
    lost: str | None = None
    #: Why the site's log is not run, if it has one.
    why_no_log: str = ""


def assessment(subject: Subject) -> Assessment:
    """Assess the subject in a worker, and wait for the result."""
    task = Task(
        key=digest(subject),
        pool=REPORT,
        function=_assess,
        arguments=(subject,),
        cached=False,
    )
    return workers.result(task)


def pdf(subject: Subject) -> tuple[str, str]:
    """Return the PDF in base 64, and a warning that is empty unless fonts lack letters."""
    task = Task(
        key=digest(subject, "pdf"),
        pool=REPORT,
        function=_make_pdf,
        arguments=(subject,),
        cached=False,
    )
    return workers.result(task)


def _assess(subject: Subject) -> Assessment:
    recording = recording_of(subject.facts, subject.readings) if subject.facts else None
    result = assess(
        subject.scenario,
        subject.requirement,
        subject.scheduler,
        recording,
        subject.delay,
        lost=subject.lost,
    )
    return replace(result, why_no_log=subject.why_no_log)


def _make_pdf(subject: Subject) -> tuple[str, str]:
    # Imported here, so that only the worker loads Matplotlib.
    from swipt_core.reporting.site_report.pdf import as_pdf, font_warning

    result = _assess(subject)
    content = base64.b64encode(as_pdf(result, __version__)).decode()
    return content, font_warning(result)
