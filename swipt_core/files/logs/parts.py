"""The files of a log, each read by itself. Those that are alike share their answers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ..containers.array_files import read_arrays
from ..containers.bundles import File, in_file
from ..containers.formats import format_of
from ..containers.variables import Variables
from ..decisions import Choice, Decisions, Question
from ..tables.table import Table
from ..vocabulary import NAME, POWER
from . import checks, file_answers, from_arrays
from .file_selection import NamedFile, select_files
from .origins import FileRows, Readings, RowRecorder, dbm_by_user
from .plan import Plan, make_plan
from .readings import collect_readings

#: The words by which the header of a log is known.
KEYWORDS = f"{POWER}|{NAME}|time(stamp)?"


class Part:
    """One file of a log, with the decisions on how it is read."""

    def __init__(self, file: File, name: str, shared: Decisions, alone: bool) -> None:
        """Open the file as a table or as arrays.

        ``name`` is the file's, without the folders that all have in common. ``shared`` holds the
        decisions on the whole log, which are also those of a file that is ``alone``.
        """
        self.name = name
        self._path = file.name
        self._shared = shared
        if alone:
            self.decisions = shared
        else:
            self.decisions = Decisions(file_answers.answers_for(shared.answers, self._path))
        #: None for arrays, and for a table until it is read.
        self.plan: Plan | None = None
        self.holds_gains = False
        # What marks a question as one about files like this one, such as "@b.csv".
        self._key_suffix = ""
        self._table: Table | None = None
        self._arrays: Variables = {}
        with self.deciding():
            if format_of(file.data) == "arrays":
                self._arrays = read_arrays(file.data, self.decisions)
            if not self._arrays:
                self._table = Table(file.data, self.decisions, KEYWORDS, has_messages=True)
        # These were needed to tell which files are alike, so they hold for all.
        self._keys_for_all = set(self.decisions.choices) - {"decimal"}

    @property
    def form(self) -> object:
        """The headers or the names of the arrays, which are equal for files that are alike."""
        if self._table:
            return tuple(column.header for column in self._table.columns)
        return tuple(self._arrays) if len(self._arrays) > 1 else None

    @property
    def is_large(self) -> bool:
        """Whether it is a table of which the sample is a small part."""
        return bool(self._table and self._table.is_large)

    def share_answers(self, alike: Sequence["Part"]) -> None:
        """Take the answers for the files ``alike``, and put questions in the name of the first."""
        self._key_suffix = f"@{alike[0].name}"
        paths = [part._path for part in alike]
        self.decisions.answers = file_answers.answers_for(self._shared.answers, self._path, paths)

    def read(self, sample: bool) -> tuple[dict[str, Readings], FileRows]:
        """Return each user's readings in decibels, placeholders included, and the file's rows."""
        with self.deciding():
            if not self._table:
                decibels, self.holds_gains = from_arrays.read(self._arrays, self.decisions)
                return from_arrays.assign_rows(self.name, decibels)
            if self.plan is None:
                self.plan = make_plan(self._table, self.decisions)
            recorder = RowRecorder(self._table.columns, self.plan.used_indices)
            readings = collect_readings(self.plan, self._table, recorder, self.decisions, sample)
            checks.check_scale(dbm_by_user(readings), self.plan, self.decisions)
            return readings, recorder.finish(self.name, self.plan.wide, self._table.decimal_mark)

    @contextmanager
    def deciding(self) -> Iterator[None]:
        """Name the file in any error, and hand on what was decided to the whole log."""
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
            self._hand_on(asked)

    def _hand_on(self, asked: Choice | None) -> None:
        """Add this file's choices and preview to the log's.

        Those of an earlier file stand, unless a question is ``asked`` about this one.
        """
        for choice in self.decisions.choices.values():
            shared_choice = self._as_shared(choice)
            self._shared.choices.setdefault(shared_choice.key, shared_choice)
        self._shared.refused_an_answer |= self.decisions.refused_an_answer
        if asked:
            self._shared.choices[asked.key] = asked
        if asked or not self._shared.preview:
            self._shared.preview = self.decisions.preview

    def _as_shared(self, choice: Choice) -> Choice:
        """Return the choice with a key and a label that say which files it is about."""
        if not self._key_suffix or choice.key in self._keys_for_all:
            return choice
        label = f"{choice.label} (files like {self._key_suffix.removeprefix('@')})"
        return replace(choice, key=choice.key + self._key_suffix, label=label)


def open_parts(files: Sequence[File], decisions: Decisions) -> list[Part]:
    """Return a `Part` for each file that is to be read, with the answers that hold for it."""
    with decisions.checking_an_answer():
        file_answers.check_files_exist(decisions.answers, files)
    parts = _open_each(select_files(files, decisions), decisions)
    parts_by_form = _group_by_form(parts)
    _share_answers_within_forms(parts_by_form, decisions)
    _withdraw_needless_skip(parts_by_form, decisions)
    return parts


def _open_each(selected: Sequence[NamedFile], decisions: Decisions) -> list[Part]:
    """Open the files. If there is only one, every answer is for it."""
    alone = len(selected) == 1
    if alone:
        decisions.answers = file_answers.without_file_names(decisions.answers)
    return [Part(file, name, decisions, alone) for file, name in selected]


def _group_by_form(parts: Sequence[Part]) -> list[list[Part]]:
    """Return the groups of files that are alike."""
    groups = defaultdict(list)
    for part in parts:
        groups[part.form].append(part)
    return list(groups.values())


def _share_answers_within_forms(parts_by_form: list[list[Part]], decisions: Decisions) -> None:
    """Give each form its own questions, if there are several or an answer names a file."""
    if len(parts_by_form) > 1 or any("@" in key for key in decisions.answers):
        for alike in parts_by_form:
            for part in alike:
                part.share_answers(alike)


def _withdraw_needless_skip(parts_by_form: list[list[Part]], decisions: Decisions) -> None:
    """Do not offer to leave out files if all are alike, since none is then out of place."""
    if len(parts_by_form) == 1 and not decisions.answers.get("skip"):
        decisions.choices.pop("skip", None)


def gather_notes(parts: Sequence[Part], decisions: Decisions) -> None:
    """Add the files' notes to the log's.

    Of notes that differ only in their numbers, the first stands for all.
    """
    notes_by_wording = defaultdict(list)
    for part in parts:
        if part.decisions is decisions:
            continue
        for note in part.decisions.notes:
            wording = re.sub(r"[\d,]+", "", note)
            notes_by_wording[wording].append(f"{part.name}: {note}")
    for first, *others in notes_by_wording.values():
        decisions.notes.append(f"{first} Likewise in {len(others)} more." if others else first)
