"""How the types of what a browser sends are declared."""

from typing import Any

from pydantic import BaseModel, ConfigDict

#: Nothing is converted, since a callback gets the value as it came. A dataclass is built from all
#: the keys that come, so it may have no others.
STRICT = ConfigDict(strict=True, extra="forbid")
#: The default of a key that may be absent. It does not let the key be null.
OPTIONAL: Any = None


class Sent(BaseModel):
    """A JSON object, with the keys that the server reads. Any other key is let through."""

    model_config = ConfigDict(strict=True, extra="ignore", defer_build=True)
