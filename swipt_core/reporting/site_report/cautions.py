"""What a signer must be told beside the verdict."""

import numpy as np

from ...common import formatting
from ...common.arrays import Bools, positions
from ...simulation.lost import MEANINGS
from ...site.assessment import Assessment
from ...site.log_runner import TENTHS
from ...site.outcomes import Outcome
from ...site.sensitivity import REAL_HARVESTER, BelowSensitivity
from ...site.trial import Trial
from .. import naming
from .scales import Scale, quantity_name

ASK_ABOUT_LOST = (
    "The log cannot tell which: say what its lost readings were, in the page or with --lost."
)
# The energy with a real harvester is only an indication, and has no more digits than this.
_ROUGH_DIGITS = 2


def cautions(result: Assessment) -> list[str]:
    """Return a paragraph for each reason not to take the verdict at face value."""
    paragraphs = [result.why_no_log, _lost_readings(result.outcome), _starved_users(result)]
    if result.below_sensitivity:
        paragraphs.append(below_sensitivity(result.below_sensitivity))
    return [paragraph for paragraph in paragraphs if paragraph]


def below_sensitivity(below: BelowSensitivity, subject: str = "") -> str:
    """Say that the linear harvester counts energy that a real one would not get.

    ``subject`` names the scheduler, unless that is plain from the context.
    """
    sensitivity = formatting.setting(REAL_HARVESTER.sensitivity_dbm)
    energy = f"about {formatting.power(below.total_energy, _ROUGH_DIGITS)}"
    if below.total_energy == 0:
        energy = "zero"
    whose = f" of {subject}" if subject else ""
    return (
        f"Of the energy that reaches the users, {formatting.percent(below.share)} is below "
        f"{sensitivity} dBm, where a real rectifier yields nothing. The linear harvester counts "
        f"it. With the piecewise one, at the same η, the total energy{whose} is {energy}."
    )


def _lost_readings(outcome: Outcome) -> str:
    """Give the values for each meaning of a lost reading and ask, if the verdict turns on it."""
    if not outcome.turns_on_lost_readings:
        return ""
    in_doubt = [
        place
        for place, finding in enumerate(outcome.findings)
        if any(case.findings[place].verdict != finding.verdict for case in outcome.cases.values())
    ]
    sentences = ["The verdict turns on the lost readings."]
    for meaning, case in outcome.cases.items():
        values = []
        for place in in_doubt:
            finding = case.findings[place]
            assert finding.interval
            scale = Scale(finding)
            value = f"{scale.number(finding.interval.value)} {scale.unit} ({scale.interval()})"
            values.append(f"the {quantity_name(finding).lower()} is {value}")
        sentences.append(
            f"If they were {MEANINGS[meaning]}, {formatting.listed(values)}: {case.verdict}."
        )
    return " ".join([*sentences, ASK_ABOUT_LOST])


def _starved_users(result: Assessment) -> str:
    """Name the users who decode nothing for a whole tenth of the log."""
    trials = result.outcome.trials
    if not trials:
        return ""
    # For each meaning of a lost reading, whether each user has such a tenth.
    starved = np.array([_has_empty_tenth(trial) for trial in trials])
    if not starved.any():
        return ""
    users = naming.user_list(result.scenario, positions(np.logical_or.reduce(starved)))
    sentence = f"For at least a tenth of the log, the rate is 0 for {users}"
    if not starved.any(axis=1).all():
        meaning = list(result.outcome.cases)[int(starved.any(axis=1).argmax())]
        sentence += f", if lost readings were {MEANINGS[meaning]}"
    return f"{sentence}."


def _has_empty_tenth(trial: Trial) -> Bools:
    """Mark the users who, in some tenth of the run, get no turn or decode nothing in theirs."""
    no_turn = trial.means(trial.turns, TENTHS) == 0
    no_bits = trial.means(trial.rates, TENTHS) == 0
    return np.asarray((no_turn | no_bits).any(axis=0))
