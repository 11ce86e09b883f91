"""What the server tells the page to show."""

from collections import defaultdict
from typing import Any

from .figures.style import Figure


class Frame:
    """Component properties and figures by id. The browser applies those that changed."""

    def __init__(self) -> None:
        self.props: dict[str, dict[str, Any]] = defaultdict(dict)
        self.figures: dict[str, Figure] = {}
        #: Whatever else the browser is to keep.
        self.extras: dict[str, Any] = {}

    def set(self, component: str, **props: Any) -> None:
        self.props[component].update(props)

    def write(self, component: str, children: Any) -> None:
        self.set(component, children=children)

    def show(self, component: str, visible: object) -> None:
        self.set(component, hidden=not visible)

    def content(self) -> dict[str, Any]:
        return {"props": self.props, "figures": self.figures, **self.extras}
