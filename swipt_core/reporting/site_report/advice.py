"""What a report advises: another set, or the simpler conventional ET."""

from collections.abc import Iterator

from ...common import formatting
from ...site.assessment import Assessment, Gain, LogEvidence, Outcome
from .. import naming
from .scales import Scale

_SIMPLER = "so that simpler rule is the better advice: it needs no measurements."


def advice(result: Assessment) -> Iterator[str]:
    """The comparison with conventional ET is that of the set which is advised."""
    log, users = result.log, result.scenario.users
    if result.outcome.verdict != "met":
        yield _on_the_log(result, log) if log else _by_the_model(result)
    advised = (log and log.alternative) or result.outcome
    if not _goes_by_measurements(advised, users):
        return
    if not log:
        if result.scenario.knowledge == 0:
            yield f"With ρ = 0 no set gains anything over conventional ET, {_SIMPLER}"
    elif advised.gain_is_clear:
        yield against_conventional(advised)
    else:
        asked = any(finding.verdict for finding in log.conventional.findings)
        verdict = f" Its verdict is “{log.conventional.verdict}”." if asked else ""
        yield (
            f"{against_conventional(advised)} Any gain over conventional ET is within the "
            f"uncertainty, {_SIMPLER}{verdict}"
        ).strip()


def against_conventional(outcome: Outcome) -> str:
    """It is empty if the model promises no gain."""
    clear = [gain for gain in outcome.gains if gain.interval.low > 0]
    parts = [_relative(gain) for gain in clear or outcome.gains if gain.base]
    if not parts:
        return ""
    orders = outcome.scheduler.order_set
    name = (
        f"Sₐ = {naming.order_set(orders)}" if orders else naming.scheduler_name(outcome.scheduler)
    )
    return f"Against conventional ET on the same slots, {name} gives {formatting.listed(parts)}."


def _relative(gain: Gain) -> str:
    value, low, high = (
        formatting.change(gain.base + end, gain.base, noun).strip()
        for end, noun in zip(gain.interval, (gain.quantity, "", ""), strict=True)
    )
    return f"{value} (90 % interval: from {low} to {high})"


def _goes_by_measurements(outcome: Outcome, users: int) -> bool:
    return outcome.scheduler.picks_by_order(users) or outcome.scheduler.needs_solving


def _aim(result: Assessment) -> str:
    return "highest-energy set" if result.requirement.wants_energy else "fastest set"


def _named(outcome: Outcome, users: int) -> str:
    name = f"Sₐ = {naming.order_set(outcome.scheduler.order_set)}"
    return name if _goes_by_measurements(outcome, users) else f"{name}, which is conventional ET"


def _by_the_model(result: Assessment) -> str:
    if result.recommended.verdict != "met":
        return "The model finds no feasible set that meets the requirement."
    name = _named(result.recommended, result.scenario.users)
    return f"By the model, the {_aim(result)} that meets it is {name}."


def _on_the_log(result: Assessment, log: LogEvidence) -> str:
    tried = f"{log.tried:,} of the model's good sets were"
    if log.tried_all:
        tried = f"All {log.tried:,} feasible sets were"
    if log.tried == 1:
        tried = "Only one set could be"
    if not (other := log.alternative):
        return (
            f"{tried} run on the log. No set meets the requirement with this margin. Ask for less, "
            "send more power, or record a longer log to narrow the intervals."
        )
    total, _, rate = other.findings
    scale = Scale(total)
    return (
        f"{tried} run on the log. The {_aim(result)} that meets the requirement with this margin "
        f"is {_named(other, result.scenario.users)}. It harvests {scale.span(total)} {scale.unit}, "
        f"and its least user rate is {formatting.rate((rate.interval or (0,))[0])}."
    )
