"""One try at reading a file with the answers given so far."""

import hashlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import Any

import orjson

from swipt_core.common.errors import InputError, first_few
from swipt_core.files.containers.bundles import File, in_file, uploaded_files
from swipt_core.files.containers.formats import format_of
from swipt_core.files.decisions import Choice, Decisions, Preview, Question
from swipt_core.files.logs import read_log
from swipt_core.files.tables.excerpts import excerpt

from ..results import workers
from ..results.cache import digest
from ..results.tasks import LARGE_FILE, PROMPT, Pool, Task
from .kinds import KINDS
from .recognising import likely_kind

#: What goes back to the browser as JSON. See `read_upload`.
Reply = dict[str, Any]

#: A body that starts so has a line of JSON with the names and sizes of files, and then their bytes.
LISTED = b"swipt-files "
# How a part of a log starts that went to the browser as text.
_ENCODED = b"swipt-base64 "

# A larger upload is read in the pool for large files, so that it cannot hold up the plots.
_LARGE_FILE_BYTES = 2**19
# A small archive can hold a large log, so it is taken to unpack to so many times its size.
_ASSUMED_COMPRESSION = 8
# The marks at the start of zip, gzip, bzip2 and xz files.
_ARCHIVE_MARKS = (b"PK\x03\x04", b"\x1f\x8b", b"BZh", b"7zXZ")
# They are looked for in so many bytes, since the list of names comes before the first file.
_SEARCHED_BYTES = 2000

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
    task = Task(
        key=digest(hashlib.sha256(body).digest(), answers, part),
        pool=_pool_for(body, part),
        function=_read,
        arguments=(body, answers, part),
        cached=False,
    )
    return workers.result(task)


def _pool_for(body: bytes, part: str) -> Pool:
    """Choose the workers by how large the upload is likely to be once it is unpacked."""
    beginning = body[:_SEARCHED_BYTES]
    size = len(body)
    if not part and any(mark in beginning for mark in _ARCHIVE_MARKS):
        size *= _ASSUMED_COMPRESSION
    return LARGE_FILE if size > _LARGE_FILE_BYTES else PROMPT


def _read(body: bytes, answers: Mapping[str, str], part: str) -> Reply:
    """Do the work of `read_upload`. A reading that stops still reports what it had decided."""
    reply: Reply = {}
    decisions = Decisions({**_DEFAULT_ANSWERS, **answers})
    try:
        files = uploaded_files(_files_in(body), decisions)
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
