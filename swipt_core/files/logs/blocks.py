"""A log without a column of users, whose rows come in blocks under headings or after gaps."""

from collections import defaultdict

import numpy as np

from ...common.arrays import Floats, Ints
from ...models.scenario import MAX_NAME_LENGTH, MAX_USERS
from ..decisions import Decisions
from ..tables.table import Table
from .bearing import MOST_VARIANCE_LEFT
from .origins import Readings
from .placeholders import is_possible
from .user_column import WHICH_USER_COLUMN

# Blocks with fewer rows than this on average are taken for one link with messages in between.
_FEWEST_ROWS_IN_A_BLOCK = 10


def check_alike(lines: Ints, dbm: Floats, decisions: Decisions) -> None:
    """Ask if the blocks differ so much that they may be users.

    ``lines`` holds the number of the line on which each reading stands.
    """
    starts = _block_starts(lines)
    most_blocks = min(MAX_USERS, len(lines) / _FEWEST_ROWS_IN_A_BLOCK)
    if not 2 <= len(starts) <= most_blocks:
        return
    # A reading of 0 is a common placeholder, and would swamp the variance.
    kept = is_possible(dbm) & (dbm != 0)
    blocks = [block[is_possible(block) & (block != 0)] for block in np.split(dbm, starts[1:])]
    squares_within = sum(block.var() * len(block) for block in blocks if len(block))
    if kept.any() and squares_within < MOST_VARIANCE_LEFT * dbm[kept].var() * kept.sum():
        decisions.doubt(
            "user_column",
            f"The rows come in {len(starts)} blocks whose readings differ, the second from line "
            f"{lines[starts[1]]}. Each may be a user. {WHICH_USER_COLUMN}",
            "blocks",
        )


def split_into_users(table: Table, lines: Ints, link: Readings) -> dict[str, Readings]:
    """Return the readings of each block as those of a user.

    Blocks are named by their headings, if those tell them apart, and else by their first lines.
    """
    starts = _block_starts(lines)
    first_lines = lines[starts].tolist()
    headings = [table.heading_of(line)[:MAX_NAME_LENGTH] for line in first_lines]
    headings_differ = len({heading for heading in headings if heading}) > 1
    blocks = np.split(np.arange(len(lines)), starts[1:])
    blocks_by_user = defaultdict(list)
    for line, heading, block in zip(first_lines, headings, blocks, strict=True):
        name = heading if headings_differ and heading else f"From line {line}"
        blocks_by_user[name].append(block)
    users = {}
    for name, user_blocks in blocks_by_user.items():
        indices = np.concatenate(user_blocks)
        users[name] = Readings(dbm=link.dbm[indices], rows=link.rows[indices])
    return users


def _block_starts(lines: Ints) -> Ints:
    """Return the index of the first reading, and of each that follows a line without one."""
    return np.append(0, np.flatnonzero(np.diff(lines) > 1) + 1)
