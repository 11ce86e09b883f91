"""The users of several files: named by the files' own names for them, or else by the files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

import numpy as np

from ...common.arrays import Floats
from ...models.scenario import MAX_NAME_LENGTH
from ..cells import fold
from ..decisions import Decisions
from .parts import Part
from .placeholders import possible
from .readings import UNNAMED

FILES = {"apart": "Each has users of its own", "together": "Are parts of one log"}
#: Further answers where each file is a single link.
GROUPED = {"folders": "Each folder is a user", "names": "Those of one name are a user"}

# Levels that differ by less are those of one link.
_ALIKE_DB, _FEWEST = 2.0, 20


def user_names(
    parts: Sequence[Part], logs: Sequence[dict[str, Floats]], decisions: Decisions
) -> list[dict[str, str]]:
    """For each file, the name that each of its users gets in the whole log."""
    if len(logs) == 1:
        return [{name: name for name in logs[0]}]
    spellings: dict[str, str] = {}
    own = [{name: spellings.setdefault(fold(name), name) for name in log} for log in logs]
    distinct = len(spellings) == sum(map(len, logs)) and fold(UNNAMED) not in spellings
    if distinct:
        return own
    question = "The same names occur in several files. Are those the same users in each?"
    guess, likely = _guess(parts, logs)
    single = all(len(log) == 1 for log in logs)
    groups = _groupings(parts) if single else {}
    options = FILES | {how: GROUPED[how] for how in groups}
    how = decisions.choose("files", "The files", options, guess or likely)
    for grouping, names in groups.items():
        if _are_alike(zip(names, (dbm for log in logs for dbm in log.values()), strict=True)):
            doubt = "Some of the files may be runs of the same user. Which belong together?"
            decisions.doubt("files", doubt, grouping)
    if not guess:
        decisions.doubt("files", question, likely)
    if how == "together":
        return own
    labels = groups.get(how) or _labels([part.name for part in parts])
    return [
        {name: label if single or name == UNNAMED else _fitted(f"{name}, {label}") for name in log}
        for label, log in zip(labels, logs, strict=True)
    ]


def _guess(parts: Sequence[Part], logs: Sequence[dict[str, Floats]]) -> tuple[str, str]:
    """The answer if only one is plausible, and the more likely one."""
    alike = _are_alike(pair for log in logs for pair in log.items())
    one_link = all(len(log) == 1 for log in logs) and len({fold(*log) for log in logs}) == 1
    unnamed = not any(part.plan and part.plan.users for part in parts)
    if any(UNNAMED in log for log in logs) or (one_link and (unnamed or not alike)):
        return "apart", "apart"
    if one_link:
        return "", "apart"
    return ("together", "together") if alike else ("", "together")


def _are_alike(readings: Iterable[tuple[str, Floats]]) -> bool:
    """Whether those of the same name lie at the same level."""
    levels = defaultdict(list)
    for name, dbm in readings:
        if possible(dbm).sum() >= _FEWEST:
            levels[fold(name)].append(np.median(dbm[possible(dbm)]))
    return all(np.ptp(own) <= _ALIKE_DB for own in levels.values())


def _groupings(parts: Sequence[Part]) -> dict[str, list[str]]:
    """Each file's user by its folder and by its name, where that joins some files but not all."""
    paths = [PurePosixPath(part.name) for part in parts]
    ways = {"folders": [str(path.parent) for path in paths], "names": [p.stem for p in paths]}
    return {
        way: list(map(_fitted, names))
        for way, names in ways.items()
        if 1 < len(set(names)) < len(names)
    }


def _labels(names: Sequence[str]) -> list[str]:
    """File names without their endings, or their folders where all files are called alike."""
    stems = [re.sub(r"\.[A-Za-z]\w{0,4}$", "", name) for name in names]
    if len({stem.rpartition("/")[2] for stem in stems}) == 1 and all("/" in s for s in stems):
        stems = [stem.rpartition("/")[0] for stem in stems]
    labels = list(map(_fitted, stems if len(set(stems)) == len(stems) else names))
    if len(set(map(fold, labels))) < len(labels):
        return [_fitted(f"{label} ({number})") for number, label in enumerate(labels, 1)]
    return labels


def _fitted(name: str) -> str:
    """On one line, and with its middle left out if it is too long."""
    name = " ".join(name.encode(errors="replace").decode().split())
    half = MAX_NAME_LENGTH // 2
    return name if len(name) <= MAX_NAME_LENGTH else f"{name[: half - 1]}…{name[-half:]}"
