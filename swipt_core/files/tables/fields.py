"""The fields of JSON as columns: what each is called, and of which list of objects it is."""

from collections import Counter
from collections.abc import Sequence

from ..containers.records import KEY_BREAK, LIST_MARK

# Keys that say too little to be a column's label without the key before them.
_VAGUE_KEYS = ("id", "name", "value")


def labels_of(fields: Sequence[str]) -> list[str]:
    """Label each field by the shortest end of its path that is its own and says more than "id"."""
    paths = [tuple(key for key in field.split(KEY_BREAK) if key != LIST_MARK) for field in fields]
    end_counts = Counter(path[-length:] for path in paths for length in range(1, len(path) + 1))
    labels = []
    for path in paths:
        shortest = 2 if path and path[-1] in _VAGUE_KEYS else 1
        ends = (path[-length:] for length in range(shortest, len(path)))
        unique_end = next((end for end in ends if end_counts[end] == 1), path)
        labels.append(".".join(unique_end))
    return labels


def list_of(field: str) -> str:
    """Return the path of the innermost list of objects that holds a field, or else nothing."""
    path, mark, _ = field.rpartition(LIST_MARK)
    return path + mark
