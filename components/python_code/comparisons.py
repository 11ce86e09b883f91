"""Python code for the held scenarios and for a sweep."""

from collections.abc import Mapping, Sequence

import numpy as np

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter
from swipt_core.models.path_loss import PathLoss
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.varying import varied

from ..results.view_results import Results
from ..state import sweeping
from ..wording import scenarios
from .literals import literal, scenario_code

# Mean gains that agree within this share differ only by rounding.
_SAME_GAINS = 1e-9

# The code for a scheduler's curve in the plane, by the keys of the schedulers that have that
# curve. Each piece continues the loop that `held_code` writes.
_CURVES = {
    ("snr", "nsnr"): """
    if hasattr(rule, "order"):
        for order in range(1, case.users + 1):
            point = evaluate(case, type(rule)(order), method)
            print(label, order, point.sum_rate, point.total_energy)""",
    ("order-et",): """
    if hasattr(rule, "orders"):
        good = pareto_sets(case)
        print(label, good.sum_rates.tolist(), good.total_energies.tolist())""",
    ("optimal",): """
    if hasattr(rule, "fairness"):
        boundary = optimal_boundary(case, rule.fairness)
        print(label, boundary.sum_rates.tolist(), boundary.total_energies.tolist())""",
}


def held_code(results: Results) -> str:
    """Write code for the users' values and the curve of each held scenario and the present one.

    Return "" if none is held.
    """
    if not results.held:
        return ""
    states = [*results.state.held_states, results.state]
    labels = scenarios.labels(states)
    compared = [*results.held, results]
    rows = "".join(_compared_row(label, case) for label, case in zip(labels, compared, strict=True))
    shown_keys = {state.sched for state in states}
    curves = "".join(code for keys, code in _CURVES.items() if shown_keys.intersection(keys))
    return f"""compared = [
{rows}]
for label, case, rule, method in compared:
    point = evaluate(case, rule, method)
    print(label, point.rates.tolist(), point.energies.tolist()){curves}"""


def _compared_row(label: str, results: Results) -> str:
    """Write one item of the list ``compared``: a label, a scenario, a scheduler and a method."""
    state = results.state
    scenario = scenario_code(state.scenario, indent=" " * 8)
    return f"""    (
        {label!r},
        {scenario},
        {results.reachable(state.scheduler)!r},
        {results.method(state.scheduler)!r},
    ),
"""


def sweep_code(results: Results) -> str:
    """Write code for the sweep on show, or return "" if there is none.

    The library's `sweep` knows only a scenario. Where the page knows more, such as the profile of
    the gains, each scenario is spelled out.
    """
    state = results.state
    parameter = sweeping.swept(state)
    try:
        values = sweeping.values(state)
        schedulers = list(sweeping.schedulers(state))
        cases = {value: state.changed({parameter.key: value}).scenario for value in values}
    except InputError:  # the page shows why, and no sweep
        return ""
    if state.method == "exact" and _library_agrees(state.scenario, parameter, cases, schedulers):
        return f"""values = {literal(tuple(values))}
table = sweep(scenario, {schedulers!r}, {parameter.key!r}, values)
print(dict(table))"""
    return _spelled_out_sweep(cases, schedulers, state.method)


def _library_agrees(
    scenario: Scenario,
    parameter: Parameter,
    cases: Mapping[float, Scenario],
    schedulers: Sequence[Scheduler],
) -> bool:
    """Return whether the library's `sweep` would reach the page's ``cases``, and run on each."""
    try:
        for value, case in cases.items():
            gains = varied(scenario, parameter, value, PathLoss.with_defaults()).mean_gains
            if not np.allclose(gains, case.mean_gains, rtol=_SAME_GAINS, atol=0):
                return False
            if any(scheduler.highest_order > case.users for scheduler in schedulers):
                return False
    except InputError:
        return False
    return True


def _spelled_out_sweep(
    cases: Mapping[float, Scenario], schedulers: list[Scheduler], method: str
) -> str:
    """Write a loop over the schedulers and the ``cases``, which are the scenarios by value."""
    rows = "".join(
        f"    {value!r}: {scenario_code(case, indent=' ' * 4)},\n" for value, case in cases.items()
    )
    return f"""cases = {{
{rows}}}
for value, case in cases.items():
    for rule in {schedulers!r}:
        try:
            point = evaluate(case, rule, {method!r})
        except ValueError as error:
            print(value, rule, error)
        else:
            least = point.rates.min(), point.energies.min()
            print(value, rule, point.sum_rate, point.total_energy, *least, point.fairness)"""
