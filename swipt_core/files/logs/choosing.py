"""Which of those found in a log are its users. A scan also hears passers-by."""

from collections.abc import Collection, Sequence

from ...common.arrays import Floats
from ...common.errors import first_few
from ...common.parameters import Parameter
from ...models.scenario import MAX_USERS
from ..cells import fold
from ..decisions import Choice, Decisions, as_option

MIN_READINGS = Parameter(
    name="min_readings",
    key="",
    label="The fewest readings of a user",
    symbol="",
    low=1,
    high=1e9,
    default=1,
    integer=True,
    help="",
)

# A user is well measured with this many readings, or with this share of the most that any has
# (docs/files.md, "Who the users are").
_ENOUGH_READINGS = 50
_ENOUGH_SHARE = 0.1
# If no more than this many fall short, they are more likely weak nodes than passers-by, and this
# many readings will do.
_MOST_WEAK_NODES = 2
_ENOUGH_FOR_A_WEAK_NODE = 5
# Only so many are offered, so that the list stays usable. An answer may name any of the others.
_MOST_LISTED = 300


def chosen_users(
    readings: dict[str, Floats],
    decisions: Decisions,
    expected: Sequence[str],
    sample: bool,
    doubted: Collection[str],
) -> dict[str, Floats]:
    """Return the readings of the users that were asked for, or else of those that are proposed.

    The ``expected`` users are proposed if all are there. A ``sample`` has too few readings to ask.
    Those whose readings are ``doubted`` are proposed only if they are well measured.
    """
    counts = {name: len(dbm) for name, dbm in readings.items()}
    proposed = _propose_users(counts, decisions, expected, doubted)
    if sample or len(counts) == 1:
        named = {fold(name) for name in decisions.answers.get("users", "").split(",")}
        proposed = [name for name in counts if fold(as_option(name)) in named] or proposed
        if not proposed:
            return readings
        return {name: readings[name] for name in proposed[:MAX_USERS]}

    key_of = {name: as_option(name) for name in counts}
    name_of = {key: name for name, key in key_of.items()}
    options = {key: f"{name} ({counts[name]:,})" for key, name in name_of.items()}
    most_heard_first = sorted(counts, key=lambda name: counts[name], reverse=True)
    listed = {key_of[name]: options[key_of[name]] for name in most_heard_first[:_MOST_LISTED]}
    picked = _pick_users(options, listed, [key_of[name] for name in proposed], decisions)
    if not 1 <= len(picked) <= MAX_USERS:
        suggestion = ",".join(list(listed)[:MAX_USERS]) if picked else ""
        decisions.require(
            "users",
            f"Of the {len(counts):,} found, {len(picked):,} would be users, but there must be 1 to "
            f"{MAX_USERS}. Which users are wanted? Name them, or give min-readings.",
            suggestion,
        )

    wanted = {name_of[key] for key in picked}
    left_out = [options[key_of[name]] for name in most_heard_first if name not in wanted]
    answer = decisions.answers.get("users")
    if left_out:
        why = "not chosen" if answer or expected else "heard too seldom"
        decisions.notes.append(f"Left out {len(left_out):,} as {why}: {first_few(left_out, 5)}.")
    elif not answer and "columns" in decisions.choices:
        # The choice of columns says the same.
        del decisions.choices["users"]
    return {name: dbm for name, dbm in readings.items() if name in wanted}


def _pick_users(
    options: dict[str, str], listed: dict[str, str], proposed: list[str], decisions: Decisions
) -> list[str]:
    """Return the keys of the chosen ``options``, and record a choice among the ``listed`` ones."""
    wants_all = fold(decisions.answers.get("users", "")) == "all"
    if wants_all and "all" not in options:
        picked = list(options)
    else:
        picked = decisions.choose_many("users", "Users", options, proposed)
    decisions.choices["users"] = Choice(
        key="users",
        label="Users",
        options=listed,
        value=",".join(picked),
        multiple=True,
    )
    return picked


def _propose_users(
    counts: dict[str, int], decisions: Decisions, expected: Sequence[str], doubted: Collection[str]
) -> list[str]:
    """Return the expected users, or else the well-measured ones, in the order of the file."""
    if text := decisions.answers.get("min_readings"):
        with decisions.checking_an_answer():
            fewest = MIN_READINGS.parse(text)
        return [name for name, count in counts.items() if count >= fewest]
    expected_names = {fold(name) for name in expected}
    if expected and expected_names <= {fold(name) for name in counts}:
        return [name for name in counts if fold(name) in expected_names]
    if len(expected) == len(counts) or decisions.answers.get("columns"):
        return list(counts)
    fewest = min(_ENOUGH_READINGS, _ENOUGH_SHARE * max(counts.values()))
    falling_short = [name for name, count in counts.items() if count < fewest]
    weak_nodes = set()
    if len(falling_short) <= _MOST_WEAK_NODES:
        weak_nodes = {name for name in falling_short if counts[name] >= _ENOUGH_FOR_A_WEAK_NODE}
        weak_nodes.difference_update(doubted)
    return [name for name, count in counts.items() if count >= fewest or name in weak_nodes]
