"""Which of a log's users is which of a scenario's."""

from collections.abc import Sequence

from ..common.errors import InputError
from ..files.cells import fold
from ..models.scenario import Scenario


def match_users(scenario: Scenario, names: Sequence[str]) -> tuple[list[int], list[str]]:
    """Return each of the scenario's users as an index into a log's ``names``, and notes on that.

    Users are paired by name. Those left over are paired in order, if they are equally many.
    """
    unpaired = dict(enumerate(names))
    index_of = {}
    for user, name in enumerate(scenario.names):
        matches = [index for index, logged in unpaired.items() if fold(logged) == fold(name)]
        if matches:
            index_of[user] = matches[0]
            del unpaired[matches[0]]

    missing = [user for user in range(scenario.users) if user not in index_of]
    missing_labels = [scenario.labels[user] for user in missing]
    if missing and len(missing) != len(unpaired):
        raise InputError(
            f"The scenario has {scenario.users} users and the log {len(names)}, and they cannot "
            f"be paired by name: the log has {', '.join(names)}, but not "
            f"{', '.join(missing_labels)}."
        )
    notes = []
    if missing:
        index_of.update(zip(missing, unpaired, strict=True))
        pairs = [
            f"{label} with {logged}"
            for label, logged in zip(missing_labels, unpaired.values(), strict=True)
        ]
        notes.append(f"Paired in order, since the names do not match: {', '.join(pairs)}.")
    elif unpaired:
        notes.append(f"Left out for not being in the scenario: {', '.join(unpaired.values())}.")
    return [index_of[user] for user in range(scenario.users)], notes
