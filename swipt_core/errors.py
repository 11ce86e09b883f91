"""The exceptions that the library raises."""


class InputError(ValueError):
    """A value is not allowed. The message names the field, the value and what is allowed."""


class ClosedFormError(InputError):
    """The paper's tables do not cover this case; the exact method does."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"No closed form: {reason}. Use the exact method (method='exact').")
        self.reason = reason


def shown(value: object, limit: int = 60) -> str:
    """Quote a value for a message, cut short so that huge input gives a readable error."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= limit else f"{text[:limit]}…"
