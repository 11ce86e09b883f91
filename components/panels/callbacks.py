"""`dash.callback` and `dash.clientside_callback`, for any number of apps.

Dash's own hand their callbacks to the first app that starts in a process. A second call of
`create_app`, or a user's own Dash app beside this one, would find none or take them away.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from dash import ClientsideFunction, Dash

F = TypeVar("F", bound=Callable[..., Any])

# For each callback, in the order of declaration, the function that adds it to an app.
_declared: list[Callable[[Dash], Any]] = []


def callback(*dependencies: Any, **options: Any) -> Callable[[F], F]:
    """Declare a callback for `register_all`. The arguments are those of `dash.callback`."""

    def declare(function: F) -> F:
        def register(app: Dash) -> None:
            app.callback(*dependencies, **options)(function)

        _declared.append(register)
        return function

    return declare


def clientside_callback(name: str, *dependencies: Any, prevent_initial_call: bool = True) -> None:
    """Declare a callback that runs in the browser: the function ``name`` in assets/main.mjs."""
    function = ClientsideFunction("swipt", name)

    def register(app: Dash) -> None:
        app.clientside_callback(function, *dependencies, prevent_initial_call=prevent_initial_call)

    _declared.append(register)


def register_all(app: Dash) -> None:
    """Add every callback that has been declared to an app."""
    for register in _declared:
        register(app)
