"""One try at reading a file with the answers given so far."""

import hashlib
from base64 import b64encode
from collections.abc import Mapping
from typing import Any

from swipt_core.errors import InputError
from swipt_core.files.decisions import Decisions, Question
from swipt_core.files.excerpts import excerpt
from swipt_core.files.logs import read_log
from swipt_core.parameters import choose

from ..results import workers
from ..results.cache import digest
from ..results.tasks import LARGE_FILE, PROMPT, Task
from .kinds import KINDS

_LARGE_FILE_BYTES = 2**19
_PREVIEW_ROWS = 3


def read_upload(kind: str, data: bytes, answers: Mapping[str, str], part: str) -> dict[str, Any]:
    """What was ``found`` in a file, or the ``question`` or the ``error`` that stopped the reading.

    A large log is opened once. The reply then holds a ``sample`` and perhaps a quicker form of the
    ``whole``, and the browser says which ``part`` it sends from then on: the sample until the
    reply says that the questions are ``settled``, and then the whole.
    """
    key = digest(kind, hashlib.sha256(data).digest(), answers, part)
    pool = LARGE_FILE if len(data) > _LARGE_FILE_BYTES else PROMPT
    return workers.result(Task(key, pool, _read, (kind, data, answers, part), cached=False))


def _read(kind: str, data: bytes, answers: Mapping[str, str], part: str) -> dict[str, Any]:
    reply: dict[str, Any] = {}
    decisions = Decisions(answers)
    try:
        reader = choose("kind", kind, KINDS).read
        if kind == "log" and not part and (parts := excerpt(data, decisions)):
            reply = {
                name: text and b64encode(text).decode() for name, text in parts._asdict().items()
            }
            reply["sheet"] = decisions.choices.get("sheet")
            read_log(parts.sample, decisions := Decisions(answers))
            data, decisions = parts.whole or data, Decisions(answers)
        if part == "sample":
            reply["settled"] = bool(read_log(data, decisions))
        else:
            reply["found"] = found = vars(reader(data, decisions))
            reply["log"] = found.pop("log")  # which stays in the browser until it is asked for
    except Question as question:
        reply["question"] = {"text": str(question), "choice": question.choice}
    except InputError as error:
        reply["error"] = str(error)
    if shown := decisions.preview:
        rows = ([line, *cells] for line, cells in shown.rows[:_PREVIEW_ROWS])
        reply["first_rows"] = [["Line", *shown.labels], *rows]
    return {**reply, "choices": list(decisions.choices.values()), "notes": decisions.notes}
