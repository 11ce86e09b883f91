"""A figure as a file, made by a worker process. Only there is Matplotlib loaded."""

import base64
from typing import Any

from swipt_core.common.parameters import choose

from ..results import workers
from ..results.cache import digest
from ..results.tasks import PROMPT, Task
from .sizes import FORMATS, SIZES, Size


def exported_file(figure: dict[str, Any], size: str, file_type: str) -> tuple[str, str]:
    """Return the file in base 64, and a warning if the fonts lack letters.

    ``size`` is a key of `SIZES`. ``file_type`` is one of `FORMATS`, or preview for a smaller PNG.
    """
    choose("format", file_type, dict.fromkeys((*FORMATS, "preview")))  # which refuses any other
    arguments = (figure, choose("size", size, SIZES), file_type)
    return workers.result(Task(digest(arguments), PROMPT, _encoded, arguments, cached=False))


def _encoded(figure: dict[str, Any], size: Size, file_type: str) -> tuple[str, str]:
    """Do the work of `exported_file`, in the worker."""
    from .sheet import as_file, font_warning

    content = as_file(figure, size, file_type)
    return base64.b64encode(content).decode(), font_warning(figure, size)
