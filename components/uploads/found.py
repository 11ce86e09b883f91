"""What the import dialog shows of a file that could be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..figures.style import Figure

# These two are plain tuples, since they go to the browser and come back as JSON arrays.

#: A button's label, and the name and the text of the edit that it makes.
Offer = tuple[str, str, str]
#: A fading law's title, its misfit, and the offer to apply it, if there is one.
LawRow = tuple[str, str, Offer | None]


@dataclass
class Found:
    """What was understood of a file."""

    warnings: Sequence[str] = ()
    summary: str = ""
    offer: Offer | None = None
    #: For a log: the laws that were fitted, with the recommended one first.
    laws: Sequence[LawRow] = ()
    #: A line of help below the laws.
    remark: str = ""
    #: The headers of a table, and then its rows.
    table: Sequence[Sequence[Any]] = ()
    #: By the name of their card in the dialog.
    figures: dict[str, Figure] = field(default_factory=dict)
    #: The ``summary`` and the ``readings`` of a log, for the report.
    log: dict[str, Any] | None = None
