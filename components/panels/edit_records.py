"""What the browser and `editing.apply` send each other: an edit, and its outcome."""

from dataclasses import dataclass
from typing import Any, TypedDict

from swipt_core.common.errors import InputError


@dataclass(frozen=True)
class Edit:
    """One use of an input, as the browser sends it."""

    #: What to change, and to what. See `state.edits`.
    name: str
    text: str
    #: The browser counts its edits, to know which one an outcome answers.
    number: int | None
    #: The name of the slider or of the box that made the edit, if one did.
    slider: str | None
    box: str | None
    #: Whether the user has finished typing in that box.
    finished: bool
    #: The stop of that slider whose preview is on screen, if one is.
    previewed: str | None

    @classmethod
    def from_store(cls, data: dict[str, Any]) -> "Edit":
        """Read the content of the store ``edit``, or raise `InputError`."""
        name = data.get("name")
        text = data.get("text")
        if not (isinstance(name, str) and isinstance(text, str)):
            raise InputError("An edit's name and value must be text.")
        return cls(
            name=name,
            text=text,
            number=data.get("number"),
            slider=data.get("slider"),
            box=data.get("box"),
            finished=bool(data.get("finished")),
            previewed=data.get("previewed"),
        )


class Window(TypedDict):
    """Where the slider of a gain is to stop and to stand."""

    stops: str
    position: int


class Outcome(TypedDict):
    """The answer to an edit, which the browser and the next edit read."""

    #: Those of the edit.
    number: int | None
    name: str
    #: The state after the edit.
    link: str
    #: During a run of moves of the slider of N, the state before the first. Otherwise empty.
    base: str
    refused: bool
    #: By name, the sliders whose window has moved. The browser sets them once none is held.
    windows: dict[str, Window]
    #: The ``title`` and ``text`` of a notice, if a link was opened that is partly broken.
    notice: dict[str, str] | None
    #: Whether the edit replaced many settings at once.
    fresh: bool
    view: str
    #: The fingerprint of the site's log, which the browser then looks up.
    log: str
    present: bool
    #: "making", "playing", or empty without a lesson.
    lesson: str
