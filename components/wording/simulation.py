"""Whether a simulation agrees with the calculation, in words."""

import numpy as np

from swipt_core.common.arrays import positions
from swipt_core.models.scenario import Scenario
from swipt_core.reporting import naming
from swipt_core.simulation.agreement import FALSE_ALARM, Agreement, compare
from swipt_core.simulation.estimate import Estimate

from ..results.view_results import Results
from ..state.view_state import ViewState


def uses_beta(state: ViewState) -> bool:
    """Return whether β has any effect, as it has if throughput so far ever decides."""
    return state.scheduler.equalises(state.n)


def verdict(results: Results, estimate: Estimate) -> tuple[str, str]:
    """Return the verdict on a simulation, and its tone: "good", "bad" or none.

    Only a finished run has a tone, since each look at a run is a fresh chance of a false alarm.
    """
    state = results.state
    agreement = compare(estimate, results.performance(state.scheduler))
    is_exact = results.method(state.scheduler) == "exact"
    theory = "the exact calculation" if is_exact else "the closed form"

    if agreement.disagreeing.any():
        text = _disagreement(state, agreement, theory)
        tone = "bad"
    elif agreement.judged.any():
        text = _agreement(agreement, theory) + _on_theorem_1(results)
        tone = "good"
    else:
        text = "Too few slots to judge."
        tone = ""
    if agreement.judged.any():
        text += _unjudged(state.scenario, agreement)

    if estimate.slots < state.slots:
        return f"So far, after {estimate.slots:,} slots: {text}", ""
    return f"{estimate.slots:,} slots: {text}", tone


def _disagreement(state: ViewState, agreement: Agreement, theory: str) -> str:
    """Say how many values disagree with the ``theory``, and which is furthest off."""
    wrong = agreement.disagreeing.sum()
    verb = "disagrees" if wrong == 1 else "disagree"
    # The scores have a row for the rates and a row for the energies.
    distances = np.abs(agreement.scores)
    row, user = divmod(int(distances.argmax()), state.n)
    quantity = "rate" if row == 0 else "energy"
    who = naming.user_list(state.scenario, [user + 1])
    text = (
        f"{wrong} of {agreement.judged.sum()} values {verb} with {theory}. The {quantity} of {who} "
        f"is {distances[row, user]:.1f} standard errors off; chance allows {agreement.limit:.1f}."
    )
    if state.beta and uses_beta(state):
        text += " The calculation holds for β = 1/t, not for a constant β."
    return text


def _agreement(agreement: Agreement, theory: str) -> str:
    """Say how many values agree with the ``theory``, and how closely."""
    judged = agreement.judged.sum()
    if agreement.judged.all():
        subject = f"All {judged} values"
    else:
        subject = f"The {judged} values that can be judged"
    return (
        f"{subject} agree with {theory}, within the {agreement.limit:.1f} standard errors that "
        f"chance allows ({100 - 100 * FALSE_ALARM:g} %)."
    )


def _on_theorem_1(results: Results) -> str:
    """Say so if Theorem 1 calls an infeasible set feasible.

    Agreement with the calculation could otherwise be taken as proof of the theorem.
    """
    infeasibility = results.infeasibility(results.state.scheduler)
    if infeasibility and infeasibility.theorem_1:
        return " The rates are unequal, so Theorem 1 is wrong here."
    return ""


def _unjudged(scenario: Scenario, agreement: Agreement) -> str:
    """Name the users whose rate or energy could not be judged, if there are any."""
    text = ""
    for verb, is_judged in zip(("Served", "Harvested"), agreement.judged, strict=True):
        if not is_judged.all():
            who = naming.user_list(scenario, positions(~is_judged))
            text += f" {verb} too rarely to judge: {who}."
    return text
