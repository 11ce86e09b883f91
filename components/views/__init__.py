"""The views, one module each, with a `LABEL`, a `layout` and a `render`.

Only the view on show is rendered, so the others compute nothing. A view that sets `EXACT_ONLY`
ignores the choice of method.
"""

from types import ModuleType

from . import choose, compare, explore, slots, theory

VIEWS: dict[str, ModuleType] = {
    "explore": explore,
    "choose": choose,
    "compare": compare,
    "slots": slots,
    "theory": theory,
}
