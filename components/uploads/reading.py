"""One try at reading a file with the answers given so far."""

import hashlib
import math
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import Any

import orjson

from swipt_core.common.errors import InputError, first_few
from swipt_core.files.containers.bundles import File, counted_bytes, in_file, uploaded_files
from swipt_core.files.containers.formats import format_of
from swipt_core.files.containers.source import size_of_lines
from swipt_core.files.decisions import Choice, Decisions, Preview, Question
from swipt_core.files.logs import read_log
from swipt_core.files.tables.excerpts import excerpt

from ..results import workers
from ..results.cache import digest
from ..results.tasks import LARGE_FILE, MEDIUM_FILE, PROMPT, Task
from .kinds import KINDS
from .recognising import likely_kind

#: What goes back to the browser as JSON. See `read_upload`.
Reply = dict[str, Any]

#: A body that starts so has a line of JSON with the names and sizes of files, and then their bytes.
LISTED = b"swipt-files "
# How a part of a log starts that went to the browser as text.
_ENCODED = b"swipt-base64 "

# The workers for an upload, by the most bytes that it may have once it is unpacked. They take a
# fraction of a second, a few seconds, and up to a minute, so none waits behind a far larger one.
_POOLS = {2**19: PROMPT, 2**22: MEDIUM_FILE, math.inf: LARGE_FILE}

# The dialog shows so many of a file's rows, and so many of the files' names.
_PREVIEW_ROWS = 3
_MOST_NAMED_FILES = 6

_KIND_LABELS = {key: kind.label for key, kind in KINDS.items()}
# The list of codes shows all that were found, so one that is not ticked is meant to stay.
_DEFAULT_ANSWERS = {"other_codes": "keep"}


def read_upload(body: bytes, answers: Mapping[str, str], part: str) -> Reply:
    """Read uploaded files in a worker, with the user's ``answers`` about them.

    The reply holds what was ``found`` in the files, or the ``question`` or the ``error`` that
    stopped the reading.

    A large log in one file is opened once. The reply then holds a ``sample`` and perhaps a quicker
    form of the ``whole``, and the browser says which ``part`` it sends from then on: the sample
    until the reply says that the questions are ``settled``, and then the whole. It adds what
    was to be ``kept`` to their replies.
    """
    fingerprint = hashlib.sha256(body).digest()
    # Only a worker may unpack the files. If they prove too large for it, it says how large.
    size = len(body)
    while True:
        most_bytes = min(limit for limit in _POOLS if size <= limit)
        task = Task(
            key=digest(fingerprint, answers, part, most_bytes),
            pool=_POOLS[most_bytes],
            function=_read,
            arguments=(body, answers, part, most_bytes),
            cached=False,
        )
        reply = workers.result(task)
        if "unpacked_size" not in reply:
            return reply
        size = reply["unpacked_size"]


def _read(
    body: bytes, answers: Mapping[str, str], part: str, most_bytes: float = math.inf
) -> Reply:
    """Do the work of `read_upload`. A reading that stops still reports what it had decided.

    Of files that unpack to more than ``most_bytes``, the reply has only their ``unpacked_size``.
    """
    reply: Reply = {}
    decisions = Decisions({**_DEFAULT_ANSWERS, **answers})
    try:
        files = uploaded_files(_files_in(body), decisions)
        size = sum(_size_to_read(file, part) for file in files)
        if size > most_bytes:
            return {"unpacked_size": size}
        if files[0].name:
            reply["files"] = _list_names(files)
        with in_file(files[0].name if len(files) == 1 else ""):
            _read_into(reply, files, decisions, part)
    except Question as question:
        reply["question"] = {"text": str(question), "choice": question.choice}
    except InputError as error:
        reply["error"] = str(error)
    if decisions.preview:
        reply["first_rows"] = _first_rows(decisions.preview)
    reply["choices"] = list(decisions.choices.values())
    reply["notes"] = decisions.notes
    return reply


def _size_to_read(file: File, part: str) -> int:
    """Return the size of the text that takes as long to read as a file does."""
    # A sample has all the lines of its log, but nearly all of them are empty.
    if format_of(file.data) == "packed" and part != "sample":
        return size_of_lines(file.data)
    return counted_bytes(file.data)


def _files_in(body: bytes) -> list[File]:
    """Split the body of an upload into its files. One that lists none is a file without a name."""
    if body.startswith(_ENCODED):
        with suppress(ValueError):
            return [File(name="", data=b64decode(body.removeprefix(_ENCODED)))]
    if not body.startswith(LISTED):
        return [File(name="", data=body)]

    listing, _, data = body.removeprefix(LISTED).partition(b"\n")
    try:
        names, sizes = zip(*orjson.loads(listing), strict=True)
        ends = accumulate(sizes)
        return [
            File(name=str(name), data=data[end - size : end])
            for name, size, end in zip(names, sizes, ends, strict=True)
        ]
    except (TypeError, ValueError):
        raise InputError("The list of files is damaged.") from None


def _list_names(files: list[File]) -> str:
    """Name the first few files and, if there are several, count them."""
    names = first_few([file.name for file in files], _MOST_NAMED_FILES)
    return f"{len(files):,} files: {names}" if len(files) > 1 else names


def _first_rows(preview: Preview) -> list[list[Any]]:
    """Return the headers and the first rows of a file, each row with the number of its line."""
    rows = [[line, *cells] for line, cells in preview.rows[:_PREVIEW_ROWS]]
    return [["Line", *preview.labels], *rows]


def _read_into(reply: Reply, files: list[File], decisions: Decisions, part: str) -> None:
    """Work out the kind of the files, and read them.

    The ``reply`` is filled step by step, so that it keeps a large log's sample even if a question
    then stops the reading.
    """
    first = files[0]
    guess = "log" if part else decisions.answers.get("kind")
    # The kind is recorded at once, so that it is the first choice even if another is asked first.
    decisions.choices["kind"] = Choice(
        key="kind", label="This is", options=_KIND_LABELS, value=guess
    )
    with _first_look(decisions) as trial:
        is_one_table = len(files) == 1 and not part and format_of(first.data) != "arrays"
        large = excerpt(first.data, trial) if is_one_table else None
        if not guess:
            examined = [File(name=first.name, data=large.sample)] if large else files
            guess = likely_kind(examined, trial)
    kind = decisions.choose("kind", "This is", _KIND_LABELS, guess, "What kind of file is this?")

    if kind == "log" and large:
        reply["sample"] = _as_text(large.sample)
        reply["whole"] = _as_text(large.whole) if large.whole else None
        reply["kept"] = {"files": reply.get("files", ""), "sheet": trial.choices.get("sheet")}
        read_log(large.sample, decisions, sample=True)  # so that no question waits for the whole
        decisions.notes = []  # the whole has its own
        files = [File(name=first.name, data=large.whole or first.data)]

    if part == "sample":
        read_log(first.data, decisions, sample=True)
        reply["settled"] = True
        return
    found = vars(KINDS[kind].read(files, decisions))
    reply["found"] = found
    reply["log"] = found.pop("log")  # which stays in the browser until it is asked for


@contextmanager
def _first_look(decisions: Decisions) -> Iterator[Decisions]:
    """Yield separate `Decisions` with the same answers, for working out the kind of a file.

    The reader decides it all again, so those decisions are kept only if they end in a question.
    """
    trial = Decisions(decisions.answers)
    try:
        yield trial
    except Question:
        decisions.choices |= trial.choices
        raise
    decisions.preview = trial.preview


def _as_text(data: bytes) -> str:
    """Encode a part of a log for JSON, in a form that `_files_in` knows when it comes back."""
    return (_ENCODED + b64encode(data)).decode()
