"""The users of several files: named by the files' own names for them, or else by the files."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...scenario import MAX_NAME_LENGTH
from ..cells import fold
from ..decisions import Decisions
from .parts import Part
from .placeholders import possible
from .readings import UNNAMED

FILES = {"apart": "Each has users of its own", "together": "Are parts of one log"}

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
    how = decisions.choose("files", "The files", FILES, guess or likely)
    if not guess:
        decisions.doubt("files", question, likely)
    if how == "together":
        return own
    labels = _labels([part.name for part in parts])
    single = all(len(log) == 1 for log in logs)
    return [
        {name: label if single or name == UNNAMED else _fitted(f"{name}, {label}") for name in log}
        for label, log in zip(labels, logs, strict=True)
    ]


def _guess(parts: Sequence[Part], logs: Sequence[dict[str, Floats]]) -> tuple[str, str]:
    """The answer if only one is plausible, and the more likely one."""
    levels = defaultdict(list)
    for log in logs:
        for name, dbm in log.items():
            if possible(dbm).sum() >= _FEWEST:
                levels[fold(name)].append(np.median(dbm[possible(dbm)]))
    alike = all(np.ptp(own) <= _ALIKE_DB for own in levels.values())
    one_link = all(len(log) == 1 for log in logs) and len({fold(*log) for log in logs}) == 1
    unnamed = not any(part.plan and part.plan.users for part in parts)
    if any(UNNAMED in log for log in logs) or (one_link and (unnamed or not alike)):
        return "apart", "apart"
    if one_link:
        return "", "apart"
    return ("together", "together") if alike else ("", "together")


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
