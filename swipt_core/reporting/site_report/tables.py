"""A report's tables: the verdicts, the users, and the percentiles by which users are ranked."""

import math

import numpy as np

from ...common import formatting
from ...common.arrays import Floats
from ...common.parameters import to_db
from ...common.text_tables import as_csv
from ...models.scenario import Scenario
from ...site.assessment import PERCENTILES, Assessment
from ...site.outcomes import Finding
from .. import naming
from .scales import Scale, quantity_name

#: A table as text: its headers, and then its rows.
Rows = list[list[str]]

#: The columns of a `user_table` that hold text: the name and the fading law.
USER_TEXT_COLUMNS = (0, 2)

# The percentile tables give gains to a thousandth of a decibel.
_PERCENTILE_DECIMALS = 3


def verdict_table(result: Assessment) -> Rows:
    """Return a row for each quantity, with its bound, its values and its verdict."""
    headers = ["Quantity", "Required", "Model"]
    if result.log:
        headers += ["On the log", "90 % interval", "Worst tenth"]
    headers.append("Verdict")
    return [headers, *(_verdict_row(finding) for finding in result.outcome.findings)]


def _verdict_row(finding: Finding) -> list[str]:
    scale = Scale(finding)
    row = [
        f"{quantity_name(finding)} ({scale.unit})",
        "–" if finding.bound is None else scale.number(finding.bound),
        scale.number(finding.predicted),
    ]
    if finding.interval and finding.tenths is not None:
        row += [
            scale.number(finding.interval.value),
            scale.interval(),
            scale.number(finding.tenths.min()),
        ]
    row.append(finding.verdict or "–")
    return row


def user_table(result: Assessment) -> Rows:
    """Return a row for each user, with its channel and what it gets by the model and on the log."""
    scenario = result.scenario
    predicted = result.outcome.predicted
    trial = result.outcome.trial
    energy_unit = formatting.PowerUnit.fitting(predicted.energies.max())
    columns = {
        "User": _numbered_names(scenario),
        "Gain (dB)": [formatting.decibels(to_db(gain)) for gain in scenario.mean_gains],
        "Fading": [naming.model_name(law) for law in scenario.laws],
    }
    if result.log:
        columns["Heard"] = [formatting.percent(share) for share in result.log.heard_shares]
    columns[f"Rate ({formatting.RATE_UNIT})"] = _numbers(predicted.rates)
    if trial:
        columns["Rate on the log"] = _numbers(trial.means(trial.rates)[0])
    columns[f"Energy ({energy_unit.name})"] = _numbers(predicted.energies / energy_unit.watts)
    if trial:
        columns["Energy on the log"] = _numbers(trial.means(trial.energies)[0] / energy_unit.watts)
        columns["99 % wait (slots)"] = [
            formatting.count(wait) if wait < math.inf else "–" for wait in result.outcome.waits_p99
        ]
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return [list(columns), *rows]


def _numbered_names(scenario: Scenario) -> list[str]:
    """Return names such as "1: Door" or, if the users have none, "User 1"."""
    if not scenario.names:
        return list(naming.user_names(scenario))
    return [f"{number}: {name}" for number, name in enumerate(scenario.names, 1)]


def _numbers(values: Floats) -> list[str]:
    return [formatting.number(value) for value in values]


def percentile_csv(result: Assessment) -> str:
    """Return each user's gain in dB at each percentile, as CSV with a column for each user."""
    gains_db = (10 * np.log10(result.percentile_gains)).round(_PERCENTILE_DECIMALS)
    columns = {"percentile": PERCENTILES}
    for user, name in enumerate(naming.user_names(result.scenario)):
        columns[f"gain of {user + 1}: {name} (dB)"] = gains_db[:, user]
    return as_csv(columns)
