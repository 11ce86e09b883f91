"""Several files as one input: from a list, a folder or an archive. Nothing is written to disk."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ...common.errors import InputError, first_few
from ..decisions import Decisions, Question
from .archives import MOST_NESTED, TOO_MUCH, Unpacker
from .array_files import unpacked_size
from .formats import MAX_BYTES, TOO_LARGE, XML_BYTES_PER_TEXT_BYTE, format_of
from .names import composed, data_names

#: The limit on the files of one input, which bounds the work that is done for each file.
MOST_FILES = 1000

# A folder may hold much that is no data, but the search stops after this many entries.
_MOST_FOLDER_ENTRIES = 10 * MOST_FILES
_STANDARD_INPUT = 0  # its file descriptor

# A scenario or a lesson names its format within its first bytes.
_SWIPT_FORMAT = re.compile(rb'"format"\s*:\s*"swipt-')
_SWIPT_FORMAT_BYTES = 200


class File(NamedTuple):
    #: With its folders, parted by "/".
    name: str
    data: bytes


def read_bytes(path: str | int) -> bytes:
    """Return a file's content, but no more than it takes to see that the file is too large."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


def files_at(paths: Sequence[str], decisions: Decisions) -> list[File]:
    """Return the files that are named, and those in and below each folder, unpacked.

    "-" is standard input.
    """
    return _unpack_all(_read_paths(paths, decisions), decisions, source=", ".join(paths))


def uploaded_files(files: Sequence[File], decisions: Decisions) -> list[File]:
    """Return the data files among those from a browser, unpacked.

    Several files may be all that a folder holds, so they are sifted as a folder's are.
    """
    by_name = {file.name: file for file in files}
    if len(by_name) < len(files):
        raise InputError("Two of the files have the same name. Choose their folder instead.")
    if len(files) > 1:
        files = [by_name[name] for name in data_names(by_name, decisions)]
    return _unpack_all(files, decisions)


def only_file(files: Sequence[File]) -> File:
    """Return the one file, and refuse several."""
    if len(files) > 1:
        names = first_few([file.name for file in files], most=4)
        raise InputError(
            f"There are {len(files)} files ({names}), but only a log can be read from several."
        )
    return files[0]


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Name the file in any `InputError`."""
    prefix = f"{name}: " if name else ""
    try:
        yield
    except Question as question:
        raise Question(f"{prefix}{question}", question.choice) from None
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None


def _read_paths(paths: Sequence[str], decisions: Decisions) -> Iterator[File]:
    """Read the files at these paths one at a time, so that a limit can stop the reading."""
    for path in dict.fromkeys(paths):
        if os.path.isdir(path):
            inside = {file.relative_to(path).as_posix(): file for file in _files_below(Path(path))}
            names = [inside[name].as_posix() for name in data_names(inside, decisions)]
        else:
            names = [path]
        for name in names:
            with in_file(name):
                data = read_bytes(_STANDARD_INPUT if name == "-" else name)
            yield File(name=name.replace(os.sep, "/"), data=data)


def _files_below(folder: Path) -> Iterator[Path]:
    """Yield the files in a folder and in those below it that are not hidden."""
    entries = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        entries += len(names) + 1
        if entries > _MOST_FOLDER_ENTRIES:
            raise InputError(f"{folder} holds far more than the limit of {MOST_FILES:,} files.")
        for name in names:
            path = Path(parent, name)
            if path.is_file():
                yield path


def _unpack_all(files: Iterable[File], decisions: Decisions, source: str = "") -> list[File]:
    """Replace each archive by what it holds, and stop as soon as a limit is passed."""
    found: list[File] = []
    total_bytes = 0
    unpacker = Unpacker(decisions)
    for given in files:
        if len(given.data) > MAX_BYTES:
            with in_file(given.name):
                raise InputError(TOO_LARGE)
        for file in _unpack(given, unpacker, depth=0):
            found.append(file)
            total_bytes += counted_bytes(file.data)
            if total_bytes > MAX_BYTES:
                raise InputError(TOO_MUCH)
            if len(found) > MOST_FILES:
                raise InputError(f"There are more than the limit of {MOST_FILES:,} files.")
    if not found:
        raise InputError(f"{source or 'What was given'} holds no file with data.")
    # A scenario that was saved beside its logs is not one of them.
    measured = [file for file in found if not _SWIPT_FORMAT.search(file.data[:_SWIPT_FORMAT_BYTES])]
    return measured or found


def counted_bytes(data: bytes) -> int:
    """Return how much a file counts towards the limit. A workbook counts as its text would."""
    kind = format_of(data)
    if kind in ("text", "packed"):
        return len(data)
    size = unpacked_size(data)
    if kind == "workbook":
        size //= XML_BYTES_PER_TEXT_BYTE
    return max(size, len(data))


def _unpack(file: File, unpacker: Unpacker, depth: int) -> Iterator[File]:
    """Yield a file itself, or all that it holds if it is an archive within ``depth`` others."""
    with in_file(file.name):
        kind = format_of(file.data)
    if kind in ("text", "packed", "workbook", "arrays"):
        yield File(name=composed(file.name), data=file.data)
        return
    members = unpacker.members(file.name, file.data, kind)
    # Only the step to the next member is guarded, since errors within a member name it themselves.
    while True:
        with in_file(file.name):
            if depth == MOST_NESTED:
                raise InputError("It lies in too many archives, one within the other.")
            member = next(members, None)
        if member is None:
            return
        yield from _unpack(File(*member), unpacker, depth + 1)
