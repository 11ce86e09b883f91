"""Choose's sentences: the verdict on the visitor's set, and what the picture shows."""

import math
from typing import NamedTuple

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.requirement import Requirement

from ..results.choosing.answer import ROUNDING, Answer, Rating, Wait, is_set
from ..results.view_results import Results
from .sets import starved_users

INVITATION = (
    "Drag the line, or type it. Sₐ holds the orders that may be served: 1 is the weakest against "
    "its own average."
)
WAIT_HELP = "Every user gets 99 % of its turns within so many slots. ≈ marks a short run."

# A sentence writes out a set of up to so many characters, and otherwise says whose it is.
_LONGEST_SET = 20
# A margin below this share gets one digit, since its second would be noise to a reader.
_SMALL_MARGIN = 0.01


class Verdict(NamedTuple):
    text: str
    #: "bad" if the visitor's set is infeasible or falls short, "good" if it meets a requirement.
    tone: str = ""


def verdict(results: Results, answer: Answer) -> Verdict:
    """Judge the visitor's set, and hold it against the recommended one."""
    requirement = results.state.requirement
    yours = answer.yours
    if yours is None:
        return Verdict("Running your set on the log…")
    is_infeasible = results.infeasibility(OrderET(yours.orders)) is not None
    is_bad = is_infeasible or not yours.meets(requirement)
    better = () if is_infeasible else answer.better
    name = _name(yours.orders, "your set")

    if is_infeasible:
        performance = results.performance(OrderET(yours.orders))
        starved = starved_users(results.state.scenario, performance)
        clauses = [f"{name} is infeasible, and starves {starved}"]
    elif is_set(requirement):
        clauses = [f"{name} {_standing(yours, requirement)}"]
    elif better or answer.good is None:
        clauses = []
    else:
        clauses = [f"{name} is a good set: no {_kind(answer)} beats it in both rate and energy"]

    if answer.recommended:
        clauses.append(_beside_yours(answer, requirement, yours_is_bad=is_bad))
    sentences = ["; ".join(clauses)] if clauses else []
    if better:
        sentences.append(_beaten(answer, requirement, name))
    if results.exact.nsnr.orders_are_alike and not answer.is_from_log:
        sentences.append("the order says nothing, so all sets tie")
    if sentences and answer.is_from_log:
        sentences[0] = f"on the log, {sentences[0]}"
    text = " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)
    if is_bad:
        return Verdict(text, "bad")
    return Verdict(text, "good" if is_set(requirement) else "")


def _name(orders: tuple[int, ...], otherwise: str) -> str:
    written = naming.order_set(orders)
    return written if len(written) <= _LONGEST_SET else otherwise


def _kind(answer: Answer) -> str:
    """Name the sets of which something can be claimed."""
    return "set" if answer.exhaustive else "set that was tried"


def _standing(rating: Rating, requirement: Requirement) -> str:
    """Say how a set stands to the requirement, such as "misses by 7.3 µW"."""
    finding = rating.tightest(requirement)
    if not (finding and finding.bound and finding.interval):
        return "meets it"
    if finding.verdict == "met":
        return f"meets it, with {_spare(finding.interval.low / finding.bound - 1)} to spare"

    is_missed = finding.verdict == "missed"
    gap = finding.bound - (finding.interval.value if is_missed else finding.interval.low)
    if finding.parameter.unit == "W":
        amount = formatting.power(gap, 2)
    else:
        amount = f"{formatting.number(gap, 2)} {formatting.RATE_UNIT}"
    if finding.parameter.name != "min_total_energy":
        amount += " for a user"
    return f"misses by {amount}" if is_missed else f"may miss, by up to {amount}"


def _spare(share: float) -> str:
    if share <= ROUNDING:
        return "nothing"
    return formatting.percent(share, 1 if share < _SMALL_MARGIN else 2)


def _beside_yours(answer: Answer, requirement: Requirement, yours_is_bad: bool) -> str:
    """Say what the recommended set does, after what was said of the visitor's."""
    yours = answer.yours
    best = answer.recommended
    assert yours
    assert best
    is_yours = best.orders == yours.orders
    if not best.meets(requirement):
        if not yours_is_bad:  # it was not among those tried
            return "no other set that was tried does"
        if is_yours:
            return f"no {_kind(answer)} comes closer"
        closest = _name(best.orders, "the one beside it")
        is_sure = "is sure to meet" if answer.is_from_log else "meets"
        return f"no {_kind(answer)} {is_sure} the requirement, and {closest} comes closest"

    name = _name(best.orders, "the recommended set")
    if yours_is_bad:
        return f"{name} {_standing(best, requirement)}"
    noun = "energy" if requirement.wants_energy else "rate"
    own = _aim_of(yours, requirement)
    other = _aim_of(best, requirement)
    if is_yours or other <= own:
        return f"no {_kind(answer)} meets it with more {noun}"
    return f"{name} does too, with {formatting.change(other, own, noun)}"


def _aim_of(rating: Rating, requirement: Requirement) -> float:
    """Return what the recommended set has most of, among those that meet the requirement."""
    return rating.total_energy.value if requirement.wants_energy else rating.sum_rate


def _beaten(answer: Answer, requirement: Requirement, name: str) -> str:
    """Say which set is better than the visitor's in both, preferring the recommended one."""
    yours = answer.yours
    best = answer.recommended
    assert yours
    beats = f"beats {name} in both rate and energy"
    if best and best.sum_rate > yours.sum_rate and best.total_energy.low > yours.total_energy.low:
        return f"{_name(best.orders, 'the recommended set')} {beats}"
    # If a faster set had the energy that the visitor's lacks, the recommended one would be faster.
    misses_too = best and _bounds_only_the_total(requirement) and not yours.meets(requirement)
    better = _name(answer.better, "another set")
    return f"{better} {beats}, but falls short too" if misses_too else f"{better} {beats}"


def _bounds_only_the_total(requirement: Requirement) -> bool:
    return requirement == Requirement(min_total_energy=requirement.min_total_energy)


def why_recommended(answer: Answer, requirement: Requirement) -> str:
    """Say what singles out the recommended set."""
    if answer.recommended and not answer.recommended.meets(requirement):
        return "It misses the requirement by least."
    if requirement.wants_energy:
        return "It harvests most among those that are fast enough."
    if _bounds_only_the_total(requirement):
        return "It is the fastest set above the line."
    return "It is the fastest set that meets every bound."


def picture_note(results: Results, answer: Answer) -> str:
    """Say how to read the map, which sets it rests on, and where the figures come from."""
    reading = "At each energy, the map fills the orders of the fastest set that has it."
    if answer.rows is not None and not len(answer.rows):
        reading = f"The map is empty, since no {_kind(answer)} keeps the bounds on each user."
    if answer.is_from_log:
        which = "All" if answer.exhaustive else "The model's best"
        return (
            f"{reading} {which} {len(answer.reach):,} feasible sets were run on your log. The good "
            "ones are drawn at what they are sure to harvest: the lower end of a 90 % interval."
        )
    _, good = results.sets
    if good is None or answer.good is None:
        return f"{reading} Looking for the good sets…"
    count = len(good.front.members)
    found = f"{count:,} {'sets are' if count > 1 else 'set is'} good"
    if not answer.exhaustive:
        found = f"A search found {count:,} good sets"
    if len(answer.good) < count:
        found += f", of which {len(answer.good)} are drawn"
    knowledge = _assumed_knowledge(results.state.scenario.knowledge)
    return f"{reading} {found}. By the model, if {knowledge}."


def _assumed_knowledge(knowledge: float) -> str:
    if knowledge == 1:
        return "the access point knows each gain in the very slot"
    return f"the channel knowledge is ρ = {formatting.setting(knowledge, 6)}"


def wait_text(wait: Wait | None) -> str:
    """Write a wait in slots, which is None until it is ready."""
    if wait is None:
        return "…"
    slots, is_exact = wait
    if math.isinf(slots):
        return "endless" if is_exact else "very long"
    text = formatting.count(slots)
    return text if is_exact else f"≈ {text}"
