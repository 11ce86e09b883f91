"""Python code for the held scenarios and for a sweep."""

from contextlib import suppress

import numpy as np

import swipt_core
from swipt_core.models.path_loss import PathLoss
from swipt_core.studies.sweeps.varying import varied

from ..results.view_results import Results
from ..state import sweeping
from ..wording import scenarios
from .literals import literal, scenario_code


def held(results: Results) -> str:
    """Each scenario's values per user, and its curve."""
    if not results.held:
        return ""
    labels = scenarios.labels([*results.state.held_states, results.state])
    rows = "".join(
        f"    (\n        {label!r},\n        {scenario_code(one.state.scenario, ' ' * 8)},\n"
        f"        {one.reachable(one.state.scheduler)!r},\n"
        f"        {one.method(one.state.scheduler)!r},\n    ),\n"
        for label, one in zip(labels, [*results.held, results], strict=True)
    )
    kinds = {state.sched for state in (*results.state.held_states, results.state)}
    curves = "".join(code for keys, code in _CURVES.items() if kinds & set(keys))
    return f"""compared = [
{rows}]
for label, case, rule, method in compared:
    point = evaluate(case, rule, method)
    print(label, point.rates.tolist(), point.energies.tolist()){curves}"""


def sweep(results: Results) -> str:
    """`sweep` knows only a scenario. Where the page knows more, each scenario is spelled out."""
    state, parameter = results.state, sweeping.swept(results.state)
    try:
        values, schedulers = sweeping.values(state), list(sweeping.schedulers(state))
        cases = {value: state.changed({parameter.key: value}).scenario for value in values}
    except swipt_core.InputError:  # the page shows why, and no sweep
        return ""
    with suppress(swipt_core.InputError):
        same = (
            np.allclose(
                varied(state.scenario, parameter, value, PathLoss.usual()).mean_gains,
                case.mean_gains,
                1e-9,
                0,
            )
            and all(s.highest_order <= case.users for s in schedulers)
            for value, case in cases.items()
        )
        if state.method == "exact" and all(same):
            return f"""values = {literal(tuple(values))}
table = sweep(scenario, {schedulers!r}, {parameter.key!r}, values)
print(dict(table))"""
    rows = "".join(
        f"    {value!r}: {scenario_code(case, ' ' * 4)},\n" for value, case in cases.items()
    )
    return f"""cases = {{
{rows}}}
for value, case in cases.items():
    for rule in {schedulers!r}:
        try:
            point = evaluate(case, rule, {state.method!r})
        except ValueError as error:
            print(value, rule, error)
        else:
            least = point.rates.min(), point.energies.min()
            print(value, rule, point.sum_rate, point.total_energy, *least, point.fairness)"""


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
