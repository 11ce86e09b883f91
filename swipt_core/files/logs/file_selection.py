"""Which of the given files make up the log, and what each is called."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from ...common.errors import InputError
from ..containers.bundles import File
from ..decisions import Decisions, as_option


class NamedFile(NamedTuple):
    """A file, with its name less the folders that all files have in common."""

    file: File
    name: str


def select_files(files: Sequence[File], decisions: Decisions) -> list[NamedFile]:
    """Return the files that the user has not asked to skip."""
    names = _short_names(files)
    skipped = _skipped_names(names, decisions) if len(files) > 1 else []
    return [
        NamedFile(file=file, name=name)
        for file, name in zip(files, names, strict=True)
        if name not in skipped
    ]


def _short_names(files: Sequence[File]) -> list[str]:
    """Return the files' names without the folders that all have in common."""
    paths = [PurePosixPath(file.name).parts for file in files]
    common_depth = 0
    for folders in zip(*(path[:-1] for path in paths), strict=False):
        if len(set(folders)) > 1:
            break
        common_depth += 1
    return ["/".join(path[common_depth:]) for path in paths]


def _skipped_names(names: Sequence[str], decisions: Decisions) -> list[str]:
    """Offer to leave out any of the files, and return the names of those that are."""
    options = {as_option(name): name for name in names}
    keys = decisions.choose_many("skip", "Files to leave out", options, [])
    if len(keys) == len(names):
        raise InputError("At least one of the files must be read.")
    return [options[key] for key in keys]
