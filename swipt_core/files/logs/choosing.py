"""Which of those found in a log are its users. A scan also hears passers-by."""

from collections.abc import Sequence

from ...common.arrays import Floats
from ...common.errors import first_few
from ...common.parameters import Parameter
from ...models.scenario import MAX_USERS
from ..cells import fold
from ..decisions import Choice, Decisions, as_option

MIN_READINGS = Parameter(
    "min_readings", "", "The fewest readings of a user", "", low=1, high=1e9, default=1,
    integer=True, help="",
)  # fmt: skip

# A user is well measured with this many readings, or with this share of the most that any has.
_ENOUGH, _SHARE = 50, 0.1
_NOW_AND_THEN = 5
_MOST_LISTED = 300


def chosen_users(
    readings: dict[str, Floats], decisions: Decisions, expected: Sequence[str], sample: bool
) -> dict[str, Floats]:
    """``expected`` are proposed if all are there. A ``sample`` has too few readings to ask."""
    counts = {name: len(dbm) for name, dbm in readings.items()}
    proposed = _proposed(counts, decisions, expected)
    if sample or len(counts) == 1:
        return {name: readings[name] for name in proposed[:MAX_USERS]} or readings
    keys = {name: as_option(name) for name in counts}
    names = {key: name for name, key in keys.items()}
    options = {key: f"{name} ({counts[name]:,})" for key, name in names.items()}
    best = sorted(counts, key=counts.__getitem__, reverse=True)
    listed = {keys[name]: options[keys[name]] for name in best[:_MOST_LISTED]}
    if fold(answer := decisions.answers.get("users", "")) == "all" and "all" not in options:
        picked = list(options)
    else:
        picked = decisions.choose_many("users", "Users", options, [keys[n] for n in proposed])
    decisions.choices["users"] = Choice("users", "Users", listed, ",".join(picked), multiple=True)
    if not 1 <= len(picked) <= MAX_USERS:
        decisions.require(
            "users",
            f"Of the {len(counts):,} found, {len(picked):,} would be users, but there must be 1 to "
            f"{MAX_USERS}. Which users are wanted? Name them, or give min-readings.",
            ",".join(list(listed)[:MAX_USERS]) if len(picked) else "",
        )
    wanted = {names[key] for key in picked}
    if others := [options[keys[name]] for name in best if name not in wanted]:
        why = "not chosen" if answer or expected else "heard too seldom"
        decisions.notes.append(f"Left out {len(others):,} as {why}: {first_few(others, 5)}.")
    elif not answer and "columns" in decisions.choices:
        del decisions.choices["users"]  # the choice of columns says the same
    return {name: dbm for name, dbm in readings.items() if name in wanted}


def _proposed(counts: dict[str, int], decisions: Decisions, expected: Sequence[str]) -> list[str]:
    """The well-measured ones, in the order of the file."""
    if text := decisions.answers.get("min_readings"):
        fewest = MIN_READINGS.parse(text)
        return [name for name, count in counts.items() if count >= fewest]
    known = set(map(fold, expected))
    if expected and known <= set(map(fold, counts)):
        return [name for name in counts if fold(name) in known]
    if len(expected) == len(counts) or decisions.answers.get("columns"):
        return list(counts)
    fewest = min(_ENOUGH, _SHARE * max(counts.values()))
    # One or two who are heard now and then are more likely weak nodes than passers-by.
    if sum(count < fewest for count in counts.values()) <= 2:
        fewest = min(fewest, _NOW_AND_THEN)
    return [name for name, count in counts.items() if count >= fewest]
