"""The exceptions that the library raises, and how their messages quote values."""

# A longer integer would not fit a message, and Python refuses to write a very long one at all.
_MOST_QUOTED_BITS = 256


class InputError(ValueError):
    """A value is not allowed. The message names the field, the value and what is allowed.

    Examples
    --------
    >>> from swipt_core import Nakagami
    >>> Nakagami(m=0)
    Traceback (most recent call last):
    swipt_core.common.errors.InputError: Nakagami shape m must be a number from 0.5 to 50, not 0.
    """


class ClosedFormError(InputError):
    """The paper's tables do not cover this case; the exact method does.

    Attributes
    ----------
    reason : str
        Why the tables do not apply.

    Examples
    --------
    >>> from swipt_core import Nakagami, OrderNSNR, Scenario, evaluate
    >>> try:
    ...     evaluate(Scenario([1e-5, 1e-5], Nakagami(2.5)), OrderNSNR(1), "closed_form")
    ... except ClosedFormError as error:
    ...     print(error.reason)
    the Nakagami tables need a whole m, not 2.5
    """

    def __init__(self, reason: str) -> None:
        super().__init__(f"No closed form: {reason}. Use the exact method (method='exact').")
        self.reason = reason

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """Pickle the reason, and not the message, since that is what the constructor takes."""
        return type(self), (self.reason,)


class UnreachableEnergyError(InputError):
    """No scheduler of this fairness harvests as much as `Optimal` was asked for.

    Attributes
    ----------
    most : float
        The highest total energy that can be had, in watts.

    Examples
    --------
    >>> from swipt_core import Optimal, Rayleigh, Scenario, evaluate
    >>> try:
    ...     evaluate(Scenario([1e-5, 1e-5], Rayleigh()), Optimal(1e-5))
    ... except UnreachableEnergyError as error:
    ...     print(f"{error.most:.3g}")
    7.5e-06
    """

    def __init__(self, energy: float, most: float, fairness: str | None) -> None:
        super().__init__(energy, most, fairness)
        self.most = most

    def __str__(self) -> str:
        energy, most, fairness = self.args
        kind = "scheduler with equal access" if fairness == "access" else "scheduler"
        return (
            f"No {kind} harvests a total of {energy:.7g} W (min_total_energy) here. "
            f"The most that can be had is {most:.7g} W."
        )


class ConvergenceError(InputError):
    """The search for an optimal scheduler failed, so there is no result to trust.

    Examples
    --------
    >>> print(ConvergenceError("it took too many steps"))
    The optimal scheduler did not converge: it took too many steps.
    """

    def __str__(self) -> str:
        return f"The optimal scheduler did not converge: {self.args[0]}."


def quoted(value: object, limit: int = 60) -> str:
    """Quote a value for a message, cut short so that huge input gives a readable error."""
    if isinstance(value, int) and value.bit_length() > _MOST_QUOTED_BITS:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= limit else f"{text[:limit]}…"


def first_few(items: list[str], most: int = 8) -> str:
    """Join the first few items for a message, with dots if there are more."""
    text = ", ".join(items[:most])
    return f"{text}, …" if len(items) > most else text
