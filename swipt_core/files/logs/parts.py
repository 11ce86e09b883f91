"""The files of a log, each read by itself. Those that are alike share their answers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePosixPath

import numpy as np

from ...common.errors import InputError
from ..containers.array_files import read_arrays
from ..containers.bundles import File, in_file
from ..containers.formats import format_of
from ..decisions import Choice, Decisions, Question, as_option
from ..tables.table import Table
from ..vocabulary import NAME, POWER
from . import checks, from_arrays
from .origins import FileRows, Readings, RowRecorder
from .plan import Plan, make_plan
from .readings import collect

KEYWORDS = f"{POWER}|{NAME}|time(stamp)?"


class Part:
    """One file. An answer with the key ``key@file`` is for that file and those like it."""

    def __init__(self, file: File, name: str, shared: Decisions, alone: bool) -> None:
        """``name`` is the file's, without the folders that all have in common."""
        self.name, self._path, self._shared = name, file.name, shared
        self.decisions = shared if alone else Decisions(self._answers([]))
        self.plan: Plan | None = None
        self.holds_gains, self._suffix = False, ""
        self._table: Table | None = None
        self._arrays: dict[str, np.ndarray] = {}
        with self.deciding():
            if format_of(file.data) == "arrays":
                self._arrays = read_arrays(file.data)
            else:
                self._table = Table(file.data, self.decisions, KEYWORDS, chatty=True)
        # These were needed to tell which files are alike, so they hold for all.
        self._common = set(self.decisions.choices) - {"decimal"}

    @property
    def form(self) -> object:
        """Equal for files that are alike."""
        if self._table:
            return tuple(column.header for column in self._table.columns)
        return tuple(self._arrays) if len(self._arrays) > 1 else None

    @property
    def is_large(self) -> bool:
        return bool(self._table and self._table.is_large)

    def share_answers(self, alike: Sequence["Part"]) -> None:
        """Where the files are of several forms, the questions of each form are its own."""
        self._suffix = f"@{alike[0].name}"
        self.decisions.answers = self._answers([part._path for part in alike])

    def read(self, sample: bool) -> tuple[dict[str, Readings], FileRows]:
        """Each user's readings in decibels, placeholders included, and the rows they stand in."""
        with self.deciding():
            if not self._table:
                values, self.holds_gains = from_arrays.read(self._arrays, self.decisions)
                return from_arrays.in_rows(self.name, values)
            plan = self.plan = self.plan or make_plan(self._table, self.decisions)
            recorder = RowRecorder(self._table.columns, plan.used)
            raw = collect(plan, self._table, recorder, self.decisions, sample)
            checks.check_scale({name: own.dbm for name, own in raw.items()}, plan, self.decisions)
            return raw, recorder.finish(self.name, plan.wide)

    @contextmanager
    def deciding(self) -> Iterator[None]:
        """Name the file in any error, and hand on what was decided."""
        if self.decisions is self._shared:
            yield
            return
        asked = None
        try:
            with in_file(self._path):
                yield
        except Question as question:
            asked = self._as_shared(question.choice)
            raise Question(str(question), asked) from None
        finally:
            for choice in map(self._as_shared, self.decisions.choices.values()):
                self._shared.choices.setdefault(choice.key, choice)
            if asked:
                self._shared.choices[asked.key] = asked
            if asked or not self._shared.preview:
                self._shared.preview = self.decisions.preview

    def _as_shared(self, choice: Choice) -> Choice:
        if not self._suffix or choice.key in self._common:
            return choice
        label = f"{choice.label} (files like {self._suffix[1:]})"
        return replace(choice, key=choice.key + self._suffix, label=label)

    def _answers(self, alike: Sequence[str]) -> dict[str, str]:
        """Those for all files, overruled by those for files ``alike``, and then by its own."""
        answers = dict(self._shared.answers)
        for paths in (alike, [self._path]):
            for key, answer in self._shared.answers.items():
                key, _, name = key.partition("@")
                if name and any(_is_called(path, name) for path in paths):
                    answers[key] = answer
        return answers


def _is_called(path: str, name: str) -> bool:
    """A file may be named with some of its folders, or with none."""
    return f"/{path}".endswith(f"/{name}")


def open_parts(files: Sequence[File], decisions: Decisions) -> list[Part]:
    _check_files_named(files, decisions)
    named = _without_skipped(list(zip(files, _short_names(files), strict=True)), decisions)
    alone = len(named) == 1
    if alone:
        decisions.answers = {key.partition("@")[0]: text for key, text in decisions.answers.items()}
    parts = [Part(file, name, decisions, alone) for file, name in named]
    _share_answers(parts, decisions)
    return parts


def _short_names(files: Sequence[File]) -> list[str]:
    """Without the folders that all have in common."""
    folders = [PurePosixPath(file.name).parts[:-1] for file in files]
    common = sum(
        1 for _ in takewhile(lambda names: len(set(names)) == 1, zip(*folders, strict=False))
    )
    return ["/".join(PurePosixPath(file.name).parts[common:]) for file in files]


def _check_files_named(files: Sequence[File], decisions: Decisions) -> None:
    for key in decisions.answers:
        name = key.partition("@")[2]
        if name and not any(_is_called(file.name, name) for file in files):
            raise InputError(f"An answer is meant for {name}, but there is no such file.")


def _without_skipped(named: list[tuple[File, str]], decisions: Decisions) -> list[tuple[File, str]]:
    if len(named) < 2:
        return named
    keys = {as_option(name): name for _, name in named}
    skipped = [keys[key] for key in decisions.choose_many("skip", "Files to leave out", keys, [])]
    if len(skipped) == len(named):
        raise InputError("At least one of the files must be read.")
    return [(file, name) for file, name in named if name not in skipped]


def _share_answers(parts: Sequence[Part], decisions: Decisions) -> None:
    forms = defaultdict(list)
    for part in parts:
        forms[part.form].append(part)
    if len(forms) > 1 or any("@" in key for key in decisions.answers):
        for part in parts:
            part.share_answers(forms[part.form])
    if len(forms) == 1 and not decisions.answers.get("skip"):  # none of them is out of place
        decisions.choices.pop("skip", None)


def gather_notes(parts: Sequence[Part], decisions: Decisions) -> None:
    """Of notes that differ only in their numbers, the first stands for all."""
    alike = defaultdict(list)
    for part in (part for part in parts if part.decisions is not decisions):
        for note in part.decisions.notes:
            alike[re.sub(r"[\d,]+", "", note)].append(f"{part.name}: {note}")
    for first, *others in alike.values():
        decisions.notes.append(f"{first} Likewise in {len(others)} more." if others else first)
