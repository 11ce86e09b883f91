"""A figure as a file, made by a worker process. Only there is Matplotlib loaded."""

from typing import Any

from .sizes import SIZES


def printed_file(figure: dict[str, Any], size: str, file_type: str) -> dict[str, str]:
    from .sheet import encoded

    return encoded(figure, SIZES[size], file_type)
