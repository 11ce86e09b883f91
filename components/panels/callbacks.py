"""`dash.callback` and `dash.clientside_callback`, for any number of apps.

Dash's own hand their callbacks to the first app that starts in a process. A second call of
`create_app`, or a user's own Dash app beside this one, would find none or take them away.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from dash import ClientsideFunction, Dash

F = TypeVar("F", bound=Callable[..., Any])

_declared: list[Callable[[Dash], Any]] = []


def callback(*dependencies: Any, **options: Any) -> Callable[[F], F]:
    """It takes what `dash.callback` takes."""

    def declare(function: F) -> F:
        _declared.append(lambda app: app.callback(*dependencies, **options)(function))
        return function

    return declare


def clientside_callback(name: str, *dependencies: Any, prevent_initial_call: bool = True) -> None:
    """A callback that is the function ``name`` in assets/main.mjs."""
    function = ClientsideFunction("swipt", name)
    options = {"prevent_initial_call": prevent_initial_call}
    _declared.append(lambda app: app.clientside_callback(function, *dependencies, **options))


def register_all(app: Dash) -> None:
    for register in _declared:
        register(app)
