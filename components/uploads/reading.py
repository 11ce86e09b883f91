"""One try at reading a file with the answers given so far."""

import hashlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import Any

import orjson

from swipt_core.common.errors import InputError, first_few
from swipt_core.files.containers.bundles import File, dropped, in_file
from swipt_core.files.containers.formats import format_of
from swipt_core.files.decisions import Choice, Decisions, Question
from swipt_core.files.logs import read_log
from swipt_core.files.tables.excerpts import excerpt

from ..results import workers
from ..results.cache import digest
from ..results.tasks import LARGE_FILE, PROMPT, Task
from .kinds import KINDS
from .recognising import likely_kind

#: A body that starts so has a line of JSON with the names and sizes of files, and then their bytes.
LISTED = b"swipt-files "

# How a part of a log starts that went to the browser as text.
_ENCODED = b"swipt-base64 "
_LARGE_FILE_BYTES = 2**19
_PREVIEW_ROWS = 3
_LABELS = {key: kind.label for key, kind in KINDS.items()}
# The list of codes shows all that were found, so one that is not ticked is meant to stay.
_AS_TICKED = {"other_codes": "keep"}


def read_upload(body: bytes, answers: Mapping[str, str], part: str) -> dict[str, Any]:
    """What was ``found`` in the files, or the ``question`` or the ``error`` that stopped that.

    A large log in one file is opened once. The reply then holds a ``sample`` and perhaps a quicker
    form of the ``whole``, and the browser says which ``part`` it sends from then on: the sample
    until the reply says that the questions are ``settled``, and then the whole. It adds what
    was to be ``kept`` to their replies.
    """
    key = digest(hashlib.sha256(body).digest(), answers, part)
    # A small archive can hold a large log.
    packed = any(mark in body[:2000] for mark in (b"PK\x03\x04", b"\x1f\x8b", b"BZh", b"7zXZ"))
    large = len(body) > _LARGE_FILE_BYTES / (8 if packed and not part else 1)
    pool = LARGE_FILE if large else PROMPT
    return workers.result(Task(key, pool, _read, (body, answers, part), cached=False))


def _files_in(body: bytes) -> list[File]:
    if body.startswith(_ENCODED):
        with suppress(ValueError):
            return [File("", b64decode(body.removeprefix(_ENCODED)))]
    if not body.startswith(LISTED):
        return [File("", body)]
    listed, _, data = body.removeprefix(LISTED).partition(b"\n")
    try:
        names, sizes = zip(*orjson.loads(listed), strict=True)
        pairs = zip(names, sizes, accumulate(sizes), strict=True)
        return [File(str(name), data[end - size : end]) for name, size, end in pairs]
    except (TypeError, ValueError):
        raise InputError("The list of files is damaged.") from None


@contextmanager
def _on_trial(decisions: Decisions) -> Iterator[Decisions]:
    """For a first look. The reader decides it all again, so only an open question is kept."""
    trial = Decisions(decisions.answers)
    try:
        yield trial
    except Question:
        decisions.choices |= trial.choices
        raise
    decisions.preview = trial.preview


def _fill(reply: dict[str, Any], files: list[File], decisions: Decisions, part: str) -> None:
    (name, data), guess = files[0], "log" if part else decisions.answers.get("kind")
    decisions.choices["kind"] = Choice("kind", "This is", _LABELS, guess)
    with _on_trial(decisions) as trial:
        one_table = len(files) == 1 and not part and format_of(data) != "arrays"
        parts = excerpt(data, trial) if one_table else None
        guess = guess or likely_kind([File(name, parts.sample)] if parts else files, trial)
    kind = decisions.choose("kind", "This is", _LABELS, guess, "What kind of file is this?")
    if kind == "log" and parts:
        for key, packed in parts._asdict().items():
            reply[key] = packed and (_ENCODED + b64encode(packed)).decode()
        reply["kept"] = {"files": reply.get("files", ""), "sheet": trial.choices.get("sheet")}
        read_log(parts.sample, decisions, sample=True)
        files, decisions.notes = [File(name, parts.whole or data)], []
    if part == "sample":
        reply["settled"] = bool(read_log(data, decisions, sample=True))
    else:
        reply["found"] = found = vars(KINDS[kind].read(files, decisions))
        reply["log"] = found.pop("log")  # which stays in the browser until it is asked for


def _read(body: bytes, answers: Mapping[str, str], part: str) -> dict[str, Any]:
    reply: dict[str, Any] = {}
    decisions = Decisions({**_AS_TICKED, **answers})
    try:
        files = dropped(_files_in(body), decisions)
        if files[0].name:
            count = f"{len(files):,} files: " if len(files) > 1 else ""
            reply["files"] = count + first_few([file.name for file in files], 6)
        with in_file(files[0].name if len(files) == 1 else ""):
            _fill(reply, files, decisions, part)
    except Question as question:
        reply["question"] = {"text": str(question), "choice": question.choice}
    except InputError as error:
        reply["error"] = str(error)
    if shown := decisions.preview:
        rows = ([line, *cells] for line, cells in shown.rows[:_PREVIEW_ROWS])
        reply["first_rows"] = [["Line", *shown.labels], *rows]
    return {**reply, "choices": list(decisions.choices.values()), "notes": decisions.notes}
