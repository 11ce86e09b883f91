"""Answers that are meant for one file of a log, and those like it. Their keys are ``key@file``."""

from collections.abc import Mapping, Sequence

from ...common.errors import InputError
from ..containers.bundles import File
from ..containers.names import composed


def check_files_exist(answers: Mapping[str, str], files: Sequence[File]) -> None:
    """Raise if an answer is meant for a file that is not among these."""
    for key in answers:
        name = key.partition("@")[2]
        if name and not any(_is_called(file.name, name) for file in files):
            raise InputError(f"An answer is meant for {name}, but there is no such file.")


def answers_for(answers: Mapping[str, str], path: str, alike: Sequence[str] = ()) -> dict[str, str]:
    """Return the answers that hold for the file at ``path``.

    Those for all files are overruled by those for the files ``alike``, and then by its own.
    """
    holding = dict(answers)
    for paths in (alike, [path]):
        for full_key, answer in answers.items():
            key, _, name = full_key.partition("@")
            if name and any(_is_called(candidate, name) for candidate in paths):
                holding[key] = answer
    return holding


def without_file_names(answers: Mapping[str, str]) -> dict[str, str]:
    """Return the answers under their plain keys, for a log that has only one file."""
    return {key.partition("@")[0]: answer for key, answer in answers.items()}


def _is_called(path: str, name: str) -> bool:
    """Return whether ``name`` means this file, with some of its folders or with none."""
    return f"/{path}".endswith(f"/{composed(name)}")
