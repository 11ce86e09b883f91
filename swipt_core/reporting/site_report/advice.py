"""What a report advises: another set, or the simpler conventional ET."""

from ...common import formatting
from ...site.assessment import Assessment, Gain, LogEvidence, Outcome
from .. import naming
from .findings import has_requirement
from .scales import Scale

_PREFER_SIMPLER = "so that simpler rule is the better advice: it needs no measurements."


def advice(result: Assessment) -> list[str]:
    """Say which set to use if the requirement is not met, and whether it beats conventional ET.

    The comparison is about the set that is advised, which need not be the one that was judged.
    """
    log = result.log
    paragraphs = []
    if result.outcome.verdict != "met":
        paragraphs.append(_other_set_on_log(result, log) if log else _other_set_by_model(result))

    advised = log.alternative if log and log.alternative else result.outcome
    if not _needs_measurements(advised, result.scenario.users):
        return paragraphs
    if log:
        paragraphs.append(_advise_on_conventional(advised, log.conventional))
    elif result.scenario.knowledge == 0:
        paragraphs.append(
            f"With ρ = 0 no set gains anything over conventional ET, {_PREFER_SIMPLER}"
        )
    return paragraphs


def compare_with_conventional(outcome: Outcome) -> str:
    """Say what a scheduler gains over conventional ET, or return "" if the model promises nothing.

    If any gain is clear, which means that its interval lies above 0, the others are left out.
    """
    clear_gains = [gain for gain in outcome.gains if gain.interval.low > 0]
    shown_gains = clear_gains if clear_gains else outcome.gains
    phrases = [_describe_gain(gain) for gain in shown_gains if gain.base]
    if not phrases:
        return ""
    if outcome.scheduler.order_set:
        name = f"Sₐ = {naming.order_set(outcome.scheduler.order_set)}"
    else:
        name = naming.scheduler_name(outcome.scheduler)
    return f"Against conventional ET on the same slots, {name} gives {formatting.listed(phrases)}."


def _advise_on_conventional(advised: Outcome, conventional: Outcome) -> str:
    """Give the gain over conventional ET, and advise that rule if the gain is not clear."""
    comparison = compare_with_conventional(advised)
    if advised.gain_is_clear:
        return comparison
    sentences = [comparison] if comparison else []
    sentences.append(f"Any gain over conventional ET is within the uncertainty, {_PREFER_SIMPLER}")
    if has_requirement(conventional):
        sentences.append(f"Its verdict is “{conventional.verdict}”.")
    return " ".join(sentences)


def _describe_gain(gain: Gain) -> str:
    """Write a gain relative to conventional ET, such as "12 % more sum rate", with its interval."""

    def relative(difference: float, noun: str = "") -> str:
        return formatting.change(gain.base + difference, gain.base, noun).strip()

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
