"""The users of several files: named by the files' own names for them, or else by the files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

import numpy as np

from ...common.arrays import Floats
from ...models.scenario import MAX_NAME_LENGTH
from ..cells import as_name, fold
from ..decisions import Decisions
from .parts import Part
from .placeholders import is_possible
from .readings import UNNAMED

# The answers to how the files belong together.
_RELATIONS = {"apart": "Each has users of its own", "together": "Are parts of one log"}
# Further answers where each file is a single link.
_GROUPINGS = {"folders": "Each folder is a user", "names": "Those of one name are a user"}

# Medians that differ by no more than this are those of one link (docs/files.md, "Several files").
_SAME_LEVEL_DB = 2.0
# The median of fewer readings is too uncertain to be compared.
_FEWEST_FOR_A_LEVEL = 20
_FILE_ENDING = re.compile(r"\.[A-Za-z]\w{0,4}$")


def user_names(
    parts: Sequence[Part], logs: Sequence[dict[str, Floats]], decisions: Decisions
) -> list[dict[str, str]]:
    """Return, for each file, the name that each of its users gets in the whole log."""
    if len(logs) == 1:
        return [{name: name for name in logs[0]}]
    first_spellings: dict[str, str] = {}
    for log in logs:
        for name in log:
            first_spellings.setdefault(fold(name), name)
    as_in_files = [{name: first_spellings[fold(name)] for name in log} for log in logs]
    all_differ = len(first_spellings) == sum(len(log) for log in logs)
    if all_differ and fold(UNNAMED) not in first_spellings:
        return as_in_files

    single_links = all(len(log) == 1 for log in logs)
    groupings = _groupings(parts) if single_links else {}
    relation = _choose_relation(parts, logs, groupings, decisions)
    if relation == "together":
        return as_in_files
    if relation in groupings:
        labels = groupings[relation]
    else:
        labels = _file_labels([part.name for part in parts])
    return [
        {name: _labelled_name(name, label, single_links) for name in log}
        for label, log in zip(labels, logs, strict=True)
    ]


def _labelled_name(name: str, file_label: str, single_links: bool) -> str:
    """Return a user's name with its file's label, or the label alone if that says enough."""
    if single_links or name == UNNAMED:
        return file_label
    return _as_user_name(f"{name}, {file_label}")


def _choose_relation(
    parts: Sequence[Part],
    logs: Sequence[dict[str, Floats]],
    groupings: dict[str, list[str]],
    decisions: Decisions,
) -> str:
    """Return how files that share names belong together, and ask if that is unclear."""
    likely, is_clear = _likely_relation(parts, logs)
    options = _RELATIONS | {grouping: _GROUPINGS[grouping] for grouping in groupings}
    relation = decisions.choose("files", "The files", options, likely)
    for grouping, names in groupings.items():
        links = [dbm for log in logs for dbm in log.values()]
        if _have_same_levels(zip(names, links, strict=True)):
            question = "Some of the files may be runs of the same user. Which belong together?"
            decisions.doubt("files", question, grouping)
    if not is_clear:
        question = "The same names occur in several files. Are those the same users in each?"
        decisions.doubt("files", question, likely)
    return relation


def _likely_relation(parts: Sequence[Part], logs: Sequence[dict[str, Floats]]) -> tuple[str, bool]:
    """Return the more likely key of `_RELATIONS`, and whether it is the only plausible one."""
    same_levels = _have_same_levels(user for log in logs for user in log.items())
    if any(UNNAMED in log for log in logs):
        return "apart", True
    names = {fold(name) for log in logs for name in log}
    if len(names) == 1 and all(len(log) == 1 for log in logs):
        # One name throughout may be a header, or one device that was carried from place to place.
        has_user_column = any(part.plan and part.plan.users for part in parts)
        return "apart", not (has_user_column and same_levels)
    return "together", same_levels


def _have_same_levels(readings: Iterable[tuple[str, Floats]]) -> bool:
    """Return whether the readings under each name lie at one level, wherever that name occurs."""
    medians_by_name = defaultdict(list)
    for name, dbm in readings:
        if is_possible(dbm).sum() >= _FEWEST_FOR_A_LEVEL:
            medians_by_name[fold(name)].append(np.median(dbm[is_possible(dbm)]))
    return all(np.ptp(medians) <= _SAME_LEVEL_DB for medians in medians_by_name.values())


def _groupings(parts: Sequence[Part]) -> dict[str, list[str]]:
    """Return each file's user by folder and by name, where that joins some files but not all."""
    paths = [PurePosixPath(part.name) for part in parts]
    names_by_grouping = {
        "folders": [str(path.parent) for path in paths],
        "names": [path.stem for path in paths],
    }
    return {
        grouping: [_as_user_name(name) for name in names]
        for grouping, names in names_by_grouping.items()
        if 1 < len(set(names)) < len(names)
    }


def _file_labels(file_names: Sequence[str]) -> list[str]:
    """Return a different label for each file.

    It is the name without its ending, or the folder where all files are called alike. Endings and
    then numbers are added if it takes those to tell the files apart.
    """
    stems = [_FILE_ENDING.sub("", name) for name in file_names]
    called_alike = len({stem.rpartition("/")[2] for stem in stems}) == 1
    if called_alike and all("/" in stem for stem in stems):
        stems = [stem.rpartition("/")[0] for stem in stems]
    stems_differ = len(set(stems)) == len(stems)
    labels = [_as_user_name(name) for name in (stems if stems_differ else file_names)]
    if len({fold(label) for label in labels}) < len(labels):
        return [_as_user_name(f"{label} ({number})") for number, label in enumerate(labels, 1)]
    return labels


def _as_user_name(text: str) -> str:
    """Return the text on one line, and with its middle left out if it is too long for a name."""
    # A file's name may hold bytes that are no valid text.
    valid = text.encode(errors="replace").decode()
    name = as_name(valid)
    if len(name) <= MAX_NAME_LENGTH:
        return name
    half = MAX_NAME_LENGTH // 2
    return f"{name[: half - 1]}…{name[-half:]}"
