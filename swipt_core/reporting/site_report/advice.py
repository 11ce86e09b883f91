"""What a report advises: another set, or the simpler conventional ET."""

import math

from ...common import formatting
from ...scheduling.schedulers.base import Scheduler
from ...scheduling.schedulers.conventional import EqualThroughput
from ...simulation.lost import MEANINGS
from ...site.assessment import Assessment
from ...site.log_runner import LogEvidence
from ...site.outcomes import VERDICTS, Gain, Outcome
from .. import naming
from .cautions import ASK_ABOUT_LOST
from .findings import has_requirement
from .scales import Scale

_NO_CLEAR_GAIN = "No gain over conventional ET goes beyond the uncertainty"
_PREFER_SIMPLER = "so that simpler rule is the better advice: it needs no measurements."


def advice(result: Assessment) -> list[str]:
    """Say which set to use if the requirement is not met, and whether it beats conventional ET.

    The comparison is about the set that is advised, which need not be the one that was judged.
    """
    log = result.log
    paragraphs = []
    if result.outcome.verdict != "met":
        paragraphs.append(_other_set_on_log(result, log) if log else _other_set_by_model(result))

    best = _best_outcome(result)
    if not _needs_measurements(best, result.scenario.users):
        return paragraphs
    if log:
        paragraphs.append(_advise_on_conventional(best, log.conventional))
    elif result.scenario.knowledge == 0:
        paragraphs.append(
            f"With ρ = 0 no set gains anything over conventional ET, {_PREFER_SIMPLER}"
        )
    return paragraphs


def advised_instead(result: Assessment) -> Scheduler | None:
    """Return the scheduler that `advice` prefers to the one that was judged, if it does."""
    best = _best_outcome(result)
    if _needs_measurements(best, result.scenario.users):
        if result.log and _prefers_conventional(best, result.log.conventional):
            return EqualThroughput()
        if not result.log and result.scenario.knowledge == 0:
            return EqualThroughput()
    only_other_is_met = result.outcome.verdict != "met" and result.recommended.verdict == "met"
    if not result.log and only_other_is_met:
        return result.recommended.scheduler
    return None if best is result.outcome else best.scheduler


def compare_with_conventional(outcome: Outcome) -> str:
    """Say what a scheduler gains and what it loses against conventional ET, the gain first."""
    gains = [gain for gain in outcome.gains if math.isfinite(gain.interval.value)]
    gains.sort(key=lambda gain: -gain.interval.value)
    if not gains:
        return ""
    if outcome.scheduler.order_set:
        name = f"Sₐ = {naming.order_set(outcome.scheduler.order_set)}"
    else:
        name = naming.scheduler_name(outcome.scheduler)
    both_sides = formatting.listed([_describe_gain(gain) for gain in gains])
    return f"Against conventional ET on the same slots, {name} gives {both_sides}."


def _best_outcome(result: Assessment) -> Outcome:
    """Return the outcome of the set that the log offers, or else that which was judged."""
    return result.log.alternative if result.log and result.log.alternative else result.outcome


def _prefers_conventional(outcome: Outcome, conventional: Outcome) -> bool:
    """Say whether no gain is clear for any meaning of a lost reading, and the verdict no better."""
    may_gain = any(case.gain_is_clear for case in [outcome, *outcome.cases.values()])
    is_as_good = VERDICTS.index(conventional.verdict) >= VERDICTS.index(outcome.verdict)
    return is_as_good and not may_gain


def _advise_on_conventional(outcome: Outcome, conventional: Outcome) -> str:
    """Give the comparison with conventional ET, and advise that rule if it does as well."""
    sentences = [compare_with_conventional(outcome)]
    if outcome.gain_is_clear:
        return sentences[0]
    clear_if = [MEANINGS[meaning] for meaning, case in outcome.cases.items() if case.gain_is_clear]
    if len(clear_if) == 1:
        sentences.append(f"A gain is clear only if lost readings were {clear_if[0]}.")
    elif clear_if:
        sentences.append("Which gain is clear turns on the lost readings.")
    elif _prefers_conventional(outcome, conventional):
        sentences.append(f"{_NO_CLEAR_GAIN}, {_PREFER_SIMPLER}")
    else:
        sentences.append(f"{_NO_CLEAR_GAIN}.")
    if has_requirement(conventional):
        sentences.append(f"The verdict on conventional ET is “{conventional.verdict}”.")
    if clear_if and not outcome.turns_on_lost_readings:  # or the report asks already
        sentences.append(ASK_ABOUT_LOST)
    return " ".join(sentences).strip()


def _describe_gain(gain: Gain) -> str:
    """Write a gain relative to conventional ET, such as "12 % more sum rate", with its interval."""

    def relative(share: float, noun: str = "") -> str:
        return formatting.change(max(1 + share, 0), 1, noun).strip()

    value = relative(gain.interval.value, gain.quantity)
    low = relative(gain.interval.low)
    high = relative(gain.interval.high)
    return f"{value} (90 % interval: from {low} to {high})"


def _needs_measurements(outcome: Outcome, users: int) -> bool:
    """Return whether the scheduler looks at the gains. A set of all the orders does not."""
    return outcome.scheduler.picks_by_order(users) or outcome.scheduler.needs_solving


def _aim(result: Assessment) -> str:
    """Say which of the sets that meet the requirement counts as the best."""
    return "highest-energy set" if result.requirement.wants_energy else "fastest set"


def _set_name(outcome: Outcome, users: int) -> str:
    """Name a set, and point out if it is no more than conventional ET."""
    name = f"Sₐ = {naming.order_set(outcome.scheduler.order_set)}"
    return name if _needs_measurements(outcome, users) else f"{name}, which is conventional ET"


def _other_set_by_model(result: Assessment) -> str:
    """Offer the model's recommended set, if by the model it meets the requirement."""
    if result.recommended.verdict != "met":
        return "The model finds no feasible set that meets the requirement."
    name = _set_name(result.recommended, result.scenario.users)
    return f"By the model, the {_aim(result)} that meets it is {name}."


def _other_set_on_log(result: Assessment, log: LogEvidence) -> str:
    """Say which sets were run on the log, and offer the best that meets the requirement there."""
    if log.tried == 1:
        tried = "Only one set could be run on the log."
    elif log.tried_all:
        tried = f"All {log.tried:,} feasible sets were run on the log."
    else:
        tried = f"{log.tried:,} of the model's good sets were run on the log."
    if log.met_if:
        meanings = " or ".join(MEANINGS[meaning] for meaning in log.met_if)
        return (
            f"{tried} No set meets the requirement for both meanings of a lost reading, but one "
            f"does if they are known to have been {meanings}."
        )
    if not log.alternative:
        return (
            f"{tried} No set meets the requirement with this margin. Ask for less, send more "
            "power, or record a longer log to narrow the intervals."
        )

    name = _set_name(log.alternative, result.scenario.users)
    total_energy, _, least_rate = log.alternative.findings
    energy_scale = Scale(total_energy)
    rate = least_rate.interval.value if least_rate.interval else 0
    return (
        f"{tried} The {_aim(result)} that meets the requirement with this margin is {name}. It "
        f"harvests {energy_scale.interval()} {energy_scale.unit}, and its least user rate is "
        f"{formatting.rate(rate)}."
    )
