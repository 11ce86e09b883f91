"""The type of each property that a callback on the server takes as an `Input` or a `State`.

`callback_checks` holds every request to these. A new store that a callback reads needs a line in
`TYPES`, at the end of this file.
"""

from typing import Annotated, Any

from pydantic import AfterValidator, ConfigDict, Field

from swipt_core.common.parameters import choose
from swipt_core.site.recording import Facts

from ..figures.screen import Screen
from ..printing.sizes import SIZES
from ..uploads.found import LawRow, Offer
from .sent import OPTIONAL, Sent
from .sent_figures import Figure, ShownFigure, Trace


def _check_size(key: str) -> str:
    """Raise an `InputError`, which is a `ValueError`, unless a figure can have this size."""
    choose("size", key, SIZES)
    return key


def _check_table(rows: list[list[Any]]) -> list[list[Any]]:
    """Raise a `ValueError` unless all rows are equally long."""
    if len({len(row) for row in rows}) > 1:
        raise ValueError("the rows differ in length")
    return rows


def _check_facts(facts: Facts) -> Facts:
    """Raise a `ValueError` unless each user of a log has a mean gain."""
    if len(facts.mean_gains) != len(facts.names):
        raise ValueError("the names and the gains differ in number")
    return facts


#: A value, and the two ends of its interval.
Interval = tuple[float, float, float]
Table = Annotated[list[list[str | float]], AfterValidator(_check_table)]


class Pressed(Sent):
    """The content of an `action_store`."""

    value: str


class PressedSize(Sent):
    value: Annotated[str, AfterValidator(_check_size)]


class Edit(Sent):
    """See `edit_records.Edit`."""

    name: str
    text: str
    number: int | None = OPTIONAL
    slider: str | None = OPTIONAL
    box: str | None = OPTIONAL
    finished: bool | None = OPTIONAL
    previewed: str | None = OPTIONAL


class Outcome(Sent):
    """See `edit_records.Outcome`."""

    name: str
    link: str
    base: str
    fresh: bool


class Drawn(Sent):
    """The content of a `drawn_store`."""

    fingerprints: dict[str, int]
    missing: int = OPTIONAL


class DrawnId(Sent):
    drawn: str


class SliderTaken(Sent):
    slider: str
    stops: list[str]
    number: int


class SavedRun(Sent):
    """A simulation's progress, of which `Run.restore` checks the rest."""

    time: float = OPTIONAL


class MarkTraces(Sent):
    plane: Trace
    rates: Trace
    energies: Trace


class Marks(Sent):
    """What a simulation has found so far."""

    key: str
    verdict: str
    tone: str = OPTIONAL
    progress: float = OPTIONAL
    slots: int = OPTIONAL
    traces: MarkTraces = OPTIONAL


class Exported(Sent):
    """See `figure_dialog.Exported`."""

    model_config = ConfigDict(extra="forbid")  # which also holds within the screen

    figure: ShownFigure
    screen: Screen
    name: str
    title: str
    link: str
    waiting: bool


class RelabelId(Sent):
    relabel: str


class AbsentLog(Sent):
    """The `log_readings.Summary` of a log that the browser does not have."""

    model_config = ConfigDict(extra="forbid")

    id: str


class LogSummary(Sent):
    """See `log_readings.Summary`."""

    id: str
    facts: Annotated[Facts, AfterValidator(_check_facts)]
    heard: float
    ages: list[tuple[int, float]]
    ages_if_unchanged: list[tuple[int, float]]
    site: str


class LogRun(Sent):
    """See `on_log.Run`."""

    orders: list[Annotated[int, Field(ge=1)]]
    intervals: tuple[Interval, Interval, Interval]
    wait: float | None


class LogSurvey(Sent):
    """See `survey.Stored`."""

    key: str
    runs: Annotated[list[LogRun], Field(min_length=1)]
    exhaustive: bool
    yours: LogRun


class RefusedSurvey(Sent):
    key: str
    refusal: str


class ImportRequest(Sent):
    answers: dict[str, str]


class Choice(Sent):
    """See `decisions.Choice`."""

    key: str
    label: str
    options: dict[str, str]
    value: str | None
    multiple: bool
    suggestion: str


class Question(Sent):
    text: str
    choice: Choice


class Found(Sent):
    """See `found.Found`."""

    warnings: list[str]
    summary: str
    offer: Offer | None
    laws: list[LawRow]
    remark: str
    table: Table
    figures: dict[str, Figure]


class Reading(Sent):
    """A reply of `read_upload`, or what the browser puts in its place."""

    working: bool = OPTIONAL
    files: str = OPTIONAL
    error: str = OPTIONAL
    notes: list[str] = OPTIONAL
    choices: list[Choice] = OPTIONAL
    sheet: Choice | None = OPTIONAL
    first_rows: Annotated[Table, Field(min_length=1)] = OPTIONAL
    question: Question = OPTIONAL
    found: Found = OPTIONAL


#: By a pattern for "id.property", of which the first that fits holds. An id that is a dictionary is
#: written as its keys in braces. A store holds None until it is first set.
TYPES: dict[str, Any] = {
    # The state and its edits
    "edit.data": Edit,
    "outcome.data": Outcome | None,
    "state.data": str | None,
    "settings.data": str | None,
    "outline.data": str | None,
    "edits-paused.data": int | None,
    "slider-taken.data": SliderTaken,
    # What the page shows
    "screen.data": Screen | None,
    "{drawn}.data": Drawn,
    "{drawn}.id": DrawnId,
    "{box}.value": str | float | None,
    "{slider}.value": str | float | None,
    "{stops}.data-stops": str,
    "{window}.data-stops": str,
    "{remark}.children": str | None,
    "{error}.children": str | None,
    # Buttons, timers and dialogs
    "action-answer.data": Pressed | None,
    "action-tick.data": Pressed | None,
    "action-import.data": Pressed | None,
    "action-size.data": PressedSize | None,
    "action-*.data": Pressed,
    "*.n_clicks": int | None,
    "*.n_intervals": int | None,
    "*.disabled": bool | None,
    "*-open.data": bool | None,
    # A simulation
    "running.data": str | None,
    "run.data": SavedRun | None,
    "marks.data": Marks | None,
    # Exporting a figure
    "exported.data": Exported,
    "{relabel}.id": RelabelId,
    "{relabel}.value": str | None,
    # Importing, and the site's log
    "import-paste.value": str | None,
    "import-request.data": ImportRequest,
    "import-asked.data": dict[str, str] | None,
    "import-reading.data": Reading,
    "{answer}.value": str | None,
    "log-summary.data": LogSummary | AbsentLog | None,
    "log-readings.data": str | None,
    "log-survey.data": LogSurvey | RefusedSurvey | None,
}
