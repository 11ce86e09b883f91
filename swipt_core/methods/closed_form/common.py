"""What the SNR and the N-SNR tables share."""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import ClosedFormError
from ...common.parameters import format_number
from ...models.scenario import Scenario
from ..performance import OrderTable

# The share of a mean gain that the tables' alternating sums may lose to rounding.
_ROUNDING = 1e-10


def require_paper_model(scenario: Scenario) -> None:
    """Raise `ClosedFormError` unless the scenario meets the assumptions of the paper's tables."""
    if scenario.knowledge < 1:
        raise ClosedFormError(
            "the tables assume that the access point knows each gain exactly (ρ = 1), and here "
            f"its channel knowledge is ρ = {format_number(scenario.knowledge)}"
        )
    if scenario.mixed:
        raise ClosedFormError(
            "the tables need one common fading law, and here each user has a law of its own"
        )
    harvester = scenario.harvester
    if not harvester.is_linear:
        other = f"a {harvester.key} one" if harvester.is_built_in else "one of your own"
        raise ClosedFormError(f"the tables hold for a linear harvester only, not {other}")
    if not scenario.laws[0].is_built_in:
        raise ClosedFormError("the paper has no tables for a fading law of your own")


def require_users(scenario: Scenario, limit: int, reason: str) -> None:
    """Raise `ClosedFormError`, starting with ``reason``, if there are more users than ``limit``."""
    if scenario.users > limit:
        raise ClosedFormError(
            f"{reason}, so they stop at N = {limit} and this scenario has N = {scenario.users}"
        )


def order_table(
    scenario: Scenario, nats: Floats, forgone_gain: Floats, access: Floats
) -> OrderTable:
    """Finish a table from its rates in nats and the mean gain that is spent on decoding.

    All arrays are (user, order − 1). The harvester is linear, so it can be applied to mean gains.
    """
    means = np.array(scenario.mean_gains)[:, None]
    kept_gain = means - forgone_gain
    # Rounding must not make a harvest negative. The Rice fit can, and that is left to be seen.
    kept_gain[(kept_gain < 0) & (kept_gain > -_ROUNDING * means)] = 0
    return OrderTable(
        rates=nats / np.log(2),
        energies=scenario.harvest(kept_gain),
        access=access.clip(0, 1),
        forgone=scenario.harvest(forgone_gain),
    )
