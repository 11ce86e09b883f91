"""The views, one module each, with a `LABEL`, a `layout` and a `render`.

Only the view on show is rendered, so the others compute nothing.
"""

from types import ModuleType

from . import explore

VIEWS: dict[str, ModuleType] = {"explore": explore}
