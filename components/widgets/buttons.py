"""Buttons that make an edit of the state, or start an action such as a download.

Neither needs a callback of its own for its clicks: the id says what it does. An action waits until
the edits before it are applied, and then reaches the callbacks that have `action_input`.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

from dash import Input, dcc, html
from dash.development.base_component import Component

from swipt_core.scheduling.schedulers.base import Scheduler

from .basics import attributes


def button_id(edit: Any = "", value: Any = "", action: Any = "", place: Any = "") -> dict[str, Any]:
    """Return the id of a button that makes an ``edit``, starts an ``action``, or does both.

    Ids must be unique, so ``place`` tells apart two buttons that do the same.
    """
    return {"edit": edit, "value": value, "action": action, "place": place}


def edit_button(
    label: Any, name: str, value: object = "", place: str = "", **props: Any
) -> Component:
    """Return a button that makes the edit ``name``, with ``value`` as its text."""
    return html.Button(label, id=button_id(edit=name, value=str(value), place=place), **props)


def select_button(label: Any, scheduler: Scheduler, place: str, **props: Any) -> Component:
    """Return a button that makes this scheduler the present choice."""
    return edit_button(label, "select", scheduler.spec, place, **props)


# Each stop of a slider asks for nearly the same buttons, and Dash is slow at making them.
@cache
def order_button(name: str, order: int, is_allowed: bool) -> Component:
    """Return the button whose edit ``name`` adds an order to Sₐ, or takes it out."""
    aria = attributes(aria_pressed=is_allowed, aria_label=f"Order {order}")
    return edit_button(order, name, order, **aria)


def action_button(
    label: Any, action: str, value: str = "", place: str = "", **props: Any
) -> Component:
    """Return a button that puts ``value`` into the `action_store` of an action."""
    return html.Button(label, id=button_id(value=value, action=action, place=place), **props)


def action_store(action: str) -> Component:
    """Return the store that holds ``{"value": ...}`` of the action's last pressed button."""
    return dcc.Store(id=f"action-{action}")


def action_input(action: str) -> Input:
    """Return the input that runs a callback when a button of this action is pressed."""
    return Input(f"action-{action}", "data")


def action_choice(action: str, title: str, labels: Mapping[str, str], chosen: str) -> Component:
    """Return a row of buttons for one action, of which the ``chosen`` one shows as pressed."""
    buttons = [
        action_button(label, action, key, **attributes(aria_pressed=key == chosen))
        for key, label in labels.items()
    ]
    return html.Div(buttons, className="choice", role="group", **attributes(aria_label=title))
