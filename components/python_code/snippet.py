"""Python code that reproduces the numbers on screen."""

import re
from collections.abc import Callable, Iterable

import swipt_core
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.against_users import sweep_counts

from ..figures.compare import figure_4_settings
from ..results.view_results import Results
from . import comparisons
from .literals import literal, scenario_code


def python_snippet(results: Results, simulated_slots: int = 0) -> str:
    """Write a script that prints the present result, and then what the view on show adds to it.

    ``simulated_slots`` is the length of the run whose marks are on show, if there is one.
    """
    state = results.state
    blocks = [_result_code(results)]
    view = f"fig{state.fig}" if state.view == "compare" else state.view
    if view in _CODE_BY_VIEW:
        blocks.append(_CODE_BY_VIEW[view](results))
    if simulated_slots and state.view == "explore":
        blocks.append(_simulation_code(results, simulated_slots))
    code = "\n\n".join(block for block in blocks if block)
    return f"{_imports_for(code)}\n\n{code}\n"


def _imports_for(code: str) -> str:
    """Write the imports of all that ``code`` calls."""
    called = [name for name in swipt_core.__all__ if re.search(rf"\b{name}\(", code)]
    imports = f"from swipt_core import {', '.join(called)}"
    if "replace(scenario" in code:
        return f"from dataclasses import replace\n\n{imports}"
    return imports


def _print_users_code(variable: str) -> str:
    """Write code that prints each user's rate and energy, from the result in a ``variable``."""
    return f"""print("rates (bit/use):", {variable}.rates.tolist())
print("energies (W):", {variable}.energies.tolist())"""


def _result_code(results: Results) -> str:
    """Write code for the present result. It defines ``scenario`` and ``scheduler`` for the rest."""
    state = results.state
    code = f"""scenario = {scenario_code(state.scenario)}
scheduler = {results.reachable(state.scheduler)!r}

result = evaluate(scenario, scheduler, method={results.method(state.scheduler)!r})
{_print_users_code("result")}
print("sum rate (bit/use):", result.sum_rate)
print("total energy (W):", result.total_energy)
print("fairness:", result.fairness)"""
    if results.solution():
        code += '\nprint("rule:", result.weights.tolist(), result.offsets.tolist(), result.price)'
    return code


def _simulation_code(results: Results, slots: int) -> str:
    """Write code that simulates so many ``slots``, with the page's seed and β."""
    state = results.state
    settings = f"slots={slots}, seed={state.seed}, beta={state.beta}"
    return f"""simulated = simulate(scenario, scheduler, {settings})
{_print_users_code("simulated")}"""


def _slot_by_slot_code(results: Results) -> str:
    """Write code that simulates up to the slot on show."""
    return _simulation_code(results, results.state.slot)


def _other_schedulers_code(results: Results, schedulers: Iterable[Scheduler]) -> str:
    """Write a loop that evaluates each scheduler, by the method that the page uses for it."""
    rows = "".join(
        f"    ({results.reachable(scheduler)!r}, {results.method(scheduler)!r}),\n"
        for scheduler in schedulers
    )
    return f"""for other, method in [
{rows}]:
    point = evaluate(scenario, other, method)
    print(other, point.rates.tolist(), point.energies.tolist())"""


def _choose_code(results: Results) -> str:
    """Write code for the recommended set, the good sets, the optimal boundaries and the pins."""
    state = results.state
    arguments = ["scenario"]
    for name, bound in vars(state.requirement).items():
        if bound is not None:
            arguments.append(f"{name}={bound!r}")
    code = f"""best = best_set({", ".join(arguments)})
print("the model's best set:", best.orders, best.message)
{_print_users_code("best.performance")}
good = pareto_sets(scenario)
for row in zip(good.sets, good.sum_rates, good.total_energies):
    print(*row)
for fairness in (None, "throughput"):
    boundary = optimal_boundary(scenario, fairness)
    print("best rate:", fairness, boundary.rate_at(best.performance.total_energy))"""
    if state.pins:
        code += "\n" + _other_schedulers_code(results, state.pins)
    return code


def _figure_3_code(results: Results) -> str:
    """Write code for the paper's Figure 3: the SNR scheduler at each order."""
    method = results.method(swipt_core.OrderSNR(1))
    return f"""for order in range(1, scenario.users + 1):
    point = evaluate(scenario, OrderSNR(order), {method!r})
    print(order, point.rates.tolist(), point.energies.tolist())"""


def _figure_4_code(results: Results) -> str:
    """Write code for the paper's Figure 4: the schedulers of each plot, and its baseline."""
    schedulers: list[Scheduler] = []
    for by_label, baseline in figure_4_settings(results).values():
        schedulers += [*by_label.values(), baseline]
    return _other_schedulers_code(results, schedulers)


def _figure_5_code(results: Results) -> str:
    """Write code for the paper's Figure 5: three orders of N-SNR, against the number of users."""
    state = results.state
    rows = ""
    for users in sweep_counts(state.n):
        scenario = state.scenario_among(users)
        rows += f"    ({literal(scenario.mean_gains)}, {literal(scenario.fading)}),\n"
    return f"""users_by_count = [
{rows}]
for gains, fading in users_by_count:
    resized = replace(scenario, mean_gains=gains, fading=fading, names=())
    for order in (1, len(gains) // 2, len(gains)):
        point = evaluate(resized, OrderNSNR(order))
        print(len(gains), order, point.sum_rate, point.total_energy)"""


# What each view adds to the present result. Compare has an entry for each of its figures.
_CODE_BY_VIEW: dict[str, Callable[[Results], str]] = {
    "explore": comparisons.held_code,
    "figsweep": comparisons.sweep_code,
    "choose": _choose_code,
    "fig3": _figure_3_code,
    "fig4": _figure_4_code,
    "fig5": _figure_5_code,
    "slots": _slot_by_slot_code,
}
