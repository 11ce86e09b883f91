"""Refuses a callback's request, with status 400, unless it is one that the page could have sent.

Dash hands a callback whatever JSON came. So the request is checked before Dash sees it: its form
against the callback's declaration, and each value against its type in `callback_values`. No error
of a callback is caught here, so a fault of ours still gets status 500 and its traceback.
"""

from fnmatch import fnmatchcase
from functools import cache
from typing import Any, NamedTuple, NoReturn

import orjson
from dash import Dash
from flask import current_app, request
from pydantic import Field, TypeAdapter, ValidationError

from swipt_core.common.errors import InputError, quoted

from .callback_values import TYPES
from .sent import STRICT, Sent

_ROUTE = "_dash-update-component"
_WILDCARD = ["ALL"]
# A refusal quotes so many characters of a value's path, whose keys come from the request.
_LONGEST_PATH = 120


class _Place(Sent):
    """One property of one component, with its value unless it is an output."""

    id: str | dict[str, str]
    property: str
    value: Any = None


#: What a request has for one `Input`, `State` or `Output`. It is a list if the id has a wildcard.
_Places = _Place | list[_Place]


class _Request(Sent):
    #: The key of the callback.
    output: str
    outputs: _Place | list[_Places] = Field(default_factory=list)
    inputs: list[_Places]
    state: list[_Places] = Field(default_factory=list)
    changedPropIds: list[str]


class Dependency(NamedTuple):
    """An `Input`, a `State` or an `Output` of a callback."""

    id: str | dict[str, Any]
    property: str

    def name(self) -> str:
        """Return how `TYPES` knows it, such as "edit.data", or "{box}.value" for a dictionary."""
        component = self.id if isinstance(self.id, str) else f"{{{','.join(sorted(self.id))}}}"
        return f"{component}.{self.property}"


class Declaration(NamedTuple):
    """All that a callback depends on."""

    outputs: list[Dependency]
    inputs: list[Dependency]
    state: list[Dependency]


def add_callback_checks(app: Dash) -> None:
    """Check each request for one of the callbacks that the app has by now.

    Any that a user of `create_app` adds later are left to that user.
    """
    path = app.config.routes_pathname_prefix + _ROUTE
    declarations = declarations_of(app)

    @app.server.before_request
    def check() -> None:
        if request.path == path and request.method == "POST":
            sent = _read_request(request.get_data())
            if sent.output in declarations:
                _check_request(sent, declarations[sent.output])
            elif "callback" not in app.callback_map.get(sent.output, {}):
                _refuse("There is no such callback")


def declarations_of(app: Dash) -> dict[str, Declaration]:
    """Return the declaration of each callback that runs on the server, by its key."""
    declarations = {}
    for key, callback in app.callback_map.items():
        if "callback" not in callback:  # it runs in the browser
            continue
        outputs = [output.to_dict() for output in _as_list(callback["output"])]
        declarations[key] = Declaration(
            outputs=_dependencies(outputs),
            inputs=_dependencies(callback["inputs"]),
            state=_dependencies(callback["state"]),
        )
    return declarations


@cache
def type_of(name: str) -> TypeAdapter[Any]:
    """Return the type of a list of values of the property with this `Dependency.name`."""
    for pattern, value_type in TYPES.items():
        if fnmatchcase(name, pattern):
            return TypeAdapter(list[value_type], config=STRICT)  # type: ignore[valid-type]
    raise LookupError(f"A callback takes {name}, so callback_values.py must give its type.")


def _read_request(data: bytes) -> _Request:
    try:
        return _Request.model_validate(orjson.loads(data))
    except (orjson.JSONDecodeError, ValidationError):
        _refuse("It does not have the form of a callback's request")


def _check_request(sent: _Request, declared: Declaration) -> None:
    """Raise an `InputError` that names the first part of a request that is wrong."""
    _matched(_as_list(sent.outputs), declared.outputs)
    inputs = _matched(sent.inputs, declared.inputs)
    states = _matched(sent.state, declared.state)
    ids_by_pattern: dict[str, list[Any]] = {}
    for dependency, places in inputs + states:
        _check_values(dependency.name(), [place.value for place in places])
        # Two properties of the same components come as two lists, which a callback may pair up.
        ids = [place.id for place in places]
        if ids_by_pattern.setdefault(_as_text(dependency.id), ids) != ids:
            _refuse(f"It has other components for {dependency.name()} than for another property")


def _matched(
    sent: list[_Places], declared: list[Dependency]
) -> list[tuple[Dependency, list[_Place]]]:
    """Return each dependency with the places that were sent for it, which must be its own."""
    if len(sent) != len(declared):
        _refuse("It has other inputs or outputs than its callback")
    matched = []
    for dependency, places in zip(declared, sent, strict=True):
        if not _are_places_of(dependency, places):
            _refuse(f"It has something else in the place of {dependency.name()}")
        matched.append((dependency, _as_list(places)))
    return matched


def _are_places_of(dependency: Dependency, places: _Places) -> bool:
    pattern = dependency.id
    if isinstance(pattern, dict) and _WILDCARD in pattern.values():
        return isinstance(places, list) and all(_fits(place.id, pattern) for place in places)
    if isinstance(places, list):
        return False
    # An output that several callbacks share has a mark after its property.
    has_property = places.property.partition("@")[0] == dependency.property.partition("@")[0]
    return has_property and places.id in (pattern, _as_text(pattern))


def _fits(component: str | dict[str, str], pattern: dict[str, Any]) -> bool:
    """Return whether an id is one of those that an id with wildcards stands for."""
    if isinstance(component, str) or component.keys() != pattern.keys():
        return False
    return all(pattern[key] in (_WILDCARD, value) for key, value in component.items())


def _check_values(name: str, values: list[Any]) -> None:
    """Check the values of one property against its type."""
    try:
        # As JSON, an array may stand for a tuple, and an object for a dataclass.
        type_of(name).validate_json(orjson.dumps(values))
    except orjson.JSONEncodeError:
        _refuse(f"{name} is nested too deeply")
    except ValidationError as error:
        first = error.errors()[0]
        _, *keys = first["loc"]
        path = ".".join([name, *map(str, keys)])
        _refuse(f"{quoted(path, _LONGEST_PATH)} is wrong. {first['msg']}")


def _refuse(reason: str) -> NoReturn:
    """Refuse the request. It is logged in one line, since the page itself may be at fault."""
    current_app.logger.warning("A callback's request was refused. %s.", reason)
    raise InputError(f"This request cannot be used. {reason}. Reload the page.")


def _dependencies(declared: list[dict[str, str]]) -> list[Dependency]:
    """Read dependencies as Dash lists them, where an id that is a dictionary is JSON."""
    return [
        Dependency(
            id=orjson.loads(each["id"]) if each["id"].startswith("{") else each["id"],
            property=each["property"],
        )
        for each in declared
    ]


def _as_text(component: str | dict[str, Any]) -> str:
    """Return an id as Dash writes it."""
    if isinstance(component, str):
        return component
    return orjson.dumps(component, option=orjson.OPT_SORT_KEYS).decode()


def _as_list(one_or_more: Any) -> list[Any]:
    return one_or_more if isinstance(one_or_more, list) else [one_or_more]
