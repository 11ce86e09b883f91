"""A log without a column of users, whose rows come in blocks under headings or after gaps."""

from collections import defaultdict

import numpy as np

from ...common.arrays import Floats, Ints
from ...models.scenario import MAX_NAME_LENGTH, MAX_USERS
from ..decisions import Decisions
from ..tables.table import Table
from .origins import Readings
from .placeholders import possible
from .user_column import QUESTION

_SHORTEST = 10


def check_alike(lines: Ints, dbm: Floats, decisions: Decisions) -> None:
    """Ask if the blocks differ so much that they may be users. ``lines`` are the readings'."""
    starts = _starts(lines)
    if not 2 <= len(starts) <= min(MAX_USERS, len(lines) / _SHORTEST):
        return
    kept = possible(dbm) & (dbm != 0)
    blocks = [own[possible(own) & (own != 0)] for own in np.split(dbm, starts[1:])]
    within = sum(own.var() * len(own) for own in blocks if len(own))
    if kept.any() and within < 0.6 * dbm[kept].var() * kept.sum():
        decisions.doubt(
            "user_column",
            f"The rows come in {len(starts)} blocks whose readings differ, the second from line "
            f"{lines[starts[1]]}. Each may be a user. {QUESTION}",
            "blocks",
        )


def as_users(table: Table, lines: Ints, link: Readings) -> dict[str, Readings]:
    """Blocks are named by their headings, if those tell them apart."""
    starts = _starts(lines)
    headings = [table.heading_of(line)[:MAX_NAME_LENGTH] for line in lines[starts].tolist()]
    named = len(set(filter(None, headings))) > 1
    users = defaultdict(list)
    blocks = np.split(np.arange(len(lines)), starts[1:])
    for line, heading, own in zip(lines[starts], headings, blocks, strict=True):
        users[heading if named and heading else f"From line {line}"].append(own)
    indices = {name: np.concatenate(parts) for name, parts in users.items()}
    return {name: Readings(link.dbm[own], link.rows[own]) for name, own in indices.items()}


def _starts(lines: Ints) -> Ints:
    return np.append(0, np.flatnonzero(np.diff(lines) > 1) + 1)
