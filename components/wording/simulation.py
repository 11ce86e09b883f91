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
    return state.scheduler.equalises(state.n)


def verdict(results: Results, result: Estimate) -> tuple[str, str]:
    """The verdict and its tone. Only a finished run has a tone, as each look is a fresh chance."""
    state = results.state
    theory = results.performance(state.scheduler)
    agreement = compare(result, theory)
    name = (
        "the exact calculation" if results.method(state.scheduler) == "exact" else "the closed form"
    )
    judged, total, wrong = (
        agreement.judged.sum(),
        agreement.judged.size,
        agreement.disagreeing.sum(),
    )
    if wrong:
        kind, user = divmod(int(np.abs(agreement.scores).argmax()), state.n)
        who = naming.user_list(state.scenario, [user + 1])
        verb = "disagrees" if wrong == 1 else "disagree"
        text = (
            f"{wrong} of {judged} values {verb} with {name}. The "
            f"{('rate', 'energy')[kind]} of {who} is {abs(agreement.scores[kind, user]):.1f} "
            f"standard errors off; chance allows {agreement.limit:.1f}."
        )
        if state.beta and uses_beta(state):
            text += " The calculation holds for β = 1/t, not for a constant β."
    elif judged:
        count = (
            f"All {total} values" if judged == total else f"The {judged} values that can be judged"
        )
        text = (
            f"{count} agree with {name}, within the {agreement.limit:.1f} standard errors that "
            f"chance allows ({100 - 100 * FALSE_ALARM:g} %).{_theorem(results)}"
        )
    else:
        text = "Too few slots to judge."
    if 0 < judged < total:
        text += _unjudged(state.scenario, agreement)
    if result.slots < state.slots:
        return f"So far, after {result.slots:,} slots: {text}", ""
    return f"{result.slots:,} slots: {text}", "bad" if wrong else "good" if judged else ""


def _theorem(results: Results) -> str:
    """So that agreement is not taken for the theorem's victory."""
    verdict = results.infeasibility(results.state.scheduler)
    wrong = verdict and verdict.theorem_1
    return " The rates are unequal, so Theorem 1 is wrong here." if wrong else ""


def _unjudged(scenario: Scenario, agreement: Agreement) -> str:
    return "".join(
        f" {what} too rarely to judge: {naming.user_list(scenario, positions(~row))}."
        for what, row in zip(("Served", "Harvested"), agreement.judged, strict=True)
        if not row.all()
    )
