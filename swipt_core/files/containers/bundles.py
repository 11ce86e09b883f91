"""Several files as one input: from a list, a folder or an archive. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from ...common.errors import InputError, first_few
from ..decisions import Decisions, Question
from .array_files import unpacked_size
from .decoding import read_bytes
from .formats import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE, format_of

MOST_FILES = 1000

_TOO_MUCH = f"Unpacked and together, the files are larger than the limit of {MAX_MEGABYTES} MB."
_DEEPEST = 4
_COMPRESSED: dict[str, Callable[..., Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_HIDDEN = re.compile(r"(^|/)(\.[^./]|~\$|__MACOSX/|(?i:thumbs\.db|desktop\.ini)$)")
_NO_DATA = re.compile(
    r"(?i)(^|/)(read_?me|licen[cs]e|citation|changelog|notes?)(\.[^/]*)?$"
    r"|\.(md|rst|pdf|docx?|pptx?|html?|png|jpe?g|gif|svg|fig|py|m|r|sh|ipynb|ya?ml|bib|tex)$"
)
_OUR_OWN = re.compile(rb'"format"\s*:\s*"swipt-')


class File(NamedTuple):
    #: With its folders, parted by "/".
    name: str
    data: bytes


def files_at(paths: Sequence[str], decisions: Decisions) -> list[File]:
    """Those that are named, and those in and below each folder. "-" is standard input."""

    def listed() -> Iterator[File]:
        for path in dict.fromkeys(paths):
            found = [path]
            if os.path.isdir(path):
                inside = {p.relative_to(path).as_posix(): p for p in _files_below(Path(path))}
                found = [inside[name].as_posix() for name in _wanted(inside, decisions)]
            for name in found:
                with in_file(name):
                    yield File(name.replace(os.sep, "/"), read_bytes(0 if name == "-" else name))

    return unpacked(listed(), decisions, ", ".join(paths))


def dropped(files: Sequence[File], decisions: Decisions) -> list[File]:
    """Files from a browser, where several may be all that a folder holds."""
    by_name = {file.name: file for file in files}
    if len(by_name) < len(files):
        raise InputError("Two of the files have the same name. Choose their folder instead.")
    wanted = _wanted(by_name, decisions) if len(files) > 1 else by_name
    return unpacked(map(by_name.__getitem__, wanted), decisions)


def unpacked(files: Iterable[File], decisions: Decisions, source: str = "") -> list[File]:
    """With each archive replaced by what it holds. It stops as soon as a limit is passed."""
    found: list[File] = []
    room = MAX_BYTES
    for given in files:
        if len(given.data) > MAX_BYTES:
            with in_file(given.name):
                raise InputError(TOO_LARGE)
        for file in _contents(given, decisions, 0):
            found.append(file)
            if (room := room - _unpacked_size(file.data)) < 0:
                raise InputError(_TOO_MUCH)
            if len(found) > MOST_FILES:
                raise InputError(f"There are more than the limit of {MOST_FILES:,} files.")
    if not found:
        raise InputError(f"{source or 'What was given'} holds no file with data.")
    # A scenario that was saved beside its logs is not one of them.
    others = [file for file in found if not _OUR_OWN.search(file.data[:200])]
    return others or found


def only(files: Sequence[File]) -> File:
    if len(files) > 1:
        names = first_few([file.name for file in files], 4)
        raise InputError(
            f"There are {len(files)} files ({names}), but only a log can be read from several."
        )
    return files[0]


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Name the file in any `InputError`."""
    try:
        yield
    except Question as question:
        raise Question(f"{name}: {question}" if name else str(question), question.choice) from None
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None


def _unpacked_size(data: bytes) -> int:
    """A workbook's XML counts for an eighth, which is about its size as text."""
    kind = format_of(data)
    if kind in ("text", "packed"):
        return len(data)
    return max(unpacked_size(data) // (8 if kind == "workbook" else 1), len(data))


def _files_below(folder: Path) -> Iterator[Path]:
    count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        if (count := count + len(names) + 1) > 10 * MOST_FILES:
            raise InputError(f"{folder} holds far more than the limit of {MOST_FILES:,} files.")
        yield from filter(Path.is_file, (Path(parent, name) for name in names))


def _wanted(names: Iterable[str], decisions: Decisions) -> list[str]:
    """Of all that a folder holds, those that can be data, with node2 before node10."""
    seen = sorted((name for name in names if not _HIDDEN.search(name)), key=_natural)
    # WebPlotDigitizer's project is an archive of this file, its picture and a list of both.
    if projects := [name for name in seen if name.rpartition("/")[2] == "wpd.json"]:
        return projects
    if others := list(filter(_NO_DATA.search, seen)):
        decisions.notes.append(f"Not taken for data: {first_few(others)}.")
    return [name for name in seen if not _NO_DATA.search(name)]


def _natural(name: str) -> list[str]:
    return [part.zfill(30) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def _contents(file: File, decisions: Decisions, depth: int) -> Iterator[File]:
    with in_file(file.name):
        kind = format_of(file.data)
    if kind in ("text", "packed", "workbook", "arrays"):
        yield file
        return
    members = _members(file, kind, decisions)
    while True:
        with in_file(file.name):
            if depth == _DEEPEST:
                raise InputError("It lies in too many archives, one within the other.")
            try:
                member = next(members, None)
            except RuntimeError:
                raise InputError("The archive has a password or an unusual compression.") from None
            except (BadZipFile, tarfile.TarError, lzma.LZMAError, zlib.error, OSError, EOFError):
                raise InputError("The archive is damaged, and cannot be unpacked.") from None
        if member is None:
            return
        yield from _contents(member, decisions, depth + 1)


def _members(file: File, kind: str, decisions: Decisions) -> Iterator[File]:
    packed, prefix = io.BytesIO(file.data), f"{file.name}/" if file.name else ""
    if kind in _COMPRESSED:
        yield File(re.sub(r"(?i)\.(gz|bz2|xz)$", "", file.name), _read(_COMPRESSED[kind](packed)))
    elif kind == "zip":
        with ZipFile(packed) as archive:
            entries = {
                e.filename.replace("\\", "/"): e for e in archive.infolist() if not e.is_dir()
            }
            for name in _wanted(entries, decisions):
                yield File(prefix + name, _read(archive.open(entries[name])))
    else:
        with tarfile.open(fileobj=packed, mode="r:") as tar:
            members = {m.name.removeprefix("./"): m for m in tar if m.isfile()}
            for name in _wanted(members, decisions):
                yield File(prefix + name, _read(tar.extractfile(members[name]) or io.BytesIO()))


def _read(stream: IO[bytes]) -> bytes:
    with stream:
        if len(data := stream.read(MAX_BYTES + 1)) > MAX_BYTES:
            raise InputError(_TOO_MUCH)
        return data
