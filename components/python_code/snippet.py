"""Python code that reproduces the numbers on screen."""

import re
from collections.abc import Callable

import swipt_core
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.against_users import sweep_counts

from ..figures.compare import figure_4_settings
from ..results.view_results import Results
from . import comparisons
from .literals import literal, scenario_code

_SHOW = """print("rates (bit/use):", {0}.rates.tolist())
print("energies (W):", {0}.energies.tolist())"""


def python_snippet(results: Results, simulated_slots: int = 0) -> str:
    """``simulated_slots`` is the length of the run whose marks are on show, if there is one."""
    state = results.state
    code = f"""scenario = {scenario_code(state.scenario)}
scheduler = {results.reachable(state.scheduler)!r}

result = evaluate(scenario, scheduler, method={results.method(state.scheduler)!r})
{_SHOW.format("result")}
print("sum rate (bit/use):", result.sum_rate)
print("total energy (W):", result.total_energy)
print("fairness:", result.fairness)
"""
    if results.solution():
        code += 'print("rule:", result.weights.tolist(), result.offsets.tolist(), result.price)\n'
    if view := _VIEWS.get(f"fig{state.fig}" if state.view == "compare" else state.view):
        code = f"{code}\n{view(results)}".rstrip() + "\n"
    if simulated_slots and state.view == "explore":
        code += f"\n{_simulation(results, simulated_slots)}\n"
    used = (name for name in swipt_core.__all__ if re.search(rf"\b{name}\(", code))
    standard = "from dataclasses import replace\n\n" if "replace(scenario" in code else ""
    return f"{standard}from swipt_core import {', '.join(used)}\n\n{code}"


def _simulation(results: Results, slots: int) -> str:
    settings = f"slots={slots}, seed={results.state.seed}, beta={results.state.beta}"
    return f"simulated = simulate(scenario, scheduler, {settings})\n{_SHOW.format('simulated')}"


def _each(results: Results, schedulers: list[Scheduler]) -> str:
    pairs = "".join(f"    ({results.reachable(s)!r}, {results.method(s)!r}),\n" for s in schedulers)
    return f"""for other, method in [
{pairs}]:
    point = evaluate(scenario, other, method)
    print(other, point.rates.tolist(), point.energies.tolist())"""


def _choose(results: Results) -> str:
    asked = vars(results.state.requirement).items()
    bounds = "".join(f", {name}={bound!r}" for name, bound in asked if bound is not None)
    pins = f"\n{_each(results, list(results.state.pins))}" if results.state.pins else ""
    return f"""best = best_set(scenario{bounds})
print("recommended:", best.orders, best.message)
{_SHOW.format("best.performance")}
good = pareto_sets(scenario)
for row in zip(good.sets, good.sum_rates, good.total_energies):
    print(*row)
for fairness in (None, "throughput"):
    boundary = optimal_boundary(scenario, fairness)
    print("best rate:", fairness, boundary.rate_at(best.performance.total_energy)){pins}"""


def _figure_3(results: Results) -> str:
    method = results.method(swipt_core.OrderSNR(1))
    return f"""for order in range(1, scenario.users + 1):
    point = evaluate(scenario, OrderSNR(order), {method!r})
    print(order, point.rates.tolist(), point.energies.tolist())"""


def _figure_4(results: Results) -> str:
    panels = figure_4_settings(results).values()
    return _each(results, [s for settings, base in panels for s in (*settings.values(), base)])


def _figure_5(results: Results) -> str:
    state = results.state
    scenarios = map(state.scenario_among, sweep_counts(state.n))
    rows = "".join(f"    ({literal(s.mean_gains)}, {literal(s.fading)}),\n" for s in scenarios)
    return f"""users_by_count = [
{rows}]
for gains, fading in users_by_count:
    resized = replace(scenario, mean_gains=gains, fading=fading, names=())
    for order in (1, len(gains) // 2, len(gains)):
        point = evaluate(resized, OrderNSNR(order))
        print(len(gains), order, point.sum_rate, point.total_energy)"""


_VIEWS: dict[str, Callable[[Results], str]] = {
    "explore": comparisons.held,
    "figsweep": comparisons.sweep,
    "choose": _choose,
    "fig3": _figure_3,
    "fig4": _figure_4,
    "fig5": _figure_5,
    "slots": lambda results: _simulation(results, results.state.slot),
}
