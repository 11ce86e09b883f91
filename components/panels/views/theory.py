"""Theory: the formulas behind the present choice, and the paper's figures recomputed."""

import re
from collections.abc import Mapping

from dash import Output, dcc, html, remount
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.methods.closed_form.families import table_law
from swipt_core.methods.closed_form.formulas import table_formulas
from swipt_core.methods.optimal.scoring import Scoring, Solution
from swipt_core.reporting import naming
from swipt_core.studies.paper_figures import FITTED_NOISE_DBM, STATED_NOISE_DBM, PaperFigure

from ...results.view_results import Results
from ...state.view_state import ViewState
from ...widgets.basics import card, flag, help_line, part, table, table_card
from ...widgets.buttons import action_button
from ..callbacks import callback
from ..drawing import Drawn, from_results, inputs_for_results, outputs_of
from . import notes
from .symbols import SYMBOLS

_PAPER = (
    "R. Morsi, D. S. Michalopoulos and R. Schober, “Multi-user Scheduling Schemes for Simultaneous "
    "Wireless Information and Power Transfer Over Fading Channels”. Numbers in brackets are its "
    "equations. The optimal rules are those of Chynonova, Morsi, Ng and Schober, arXiv 1502.02179."
)

_BY_PERCENTILE = {
    "Where laws differ, users are ranked by this in place of h/Ω": r"U_n = F_n(h_n / \Omega_n)",
    "An integral over the j-th smallest then becomes, for any v": (
        r"\int_0^1 v\big(\Omega_n F_n^{-1}(u)\big)\, N \binom{N-1}{j-1} u^{j-1} (1-u)^{N-j}\, du"
    ),
}
_KNOWLEDGE = {
    "Each gain has a normal score": r"Z_n = \Phi^{-1}\big(F_n(h_n / \Omega_n)\big)",
    "The rule goes by a measured gain of the same law, whose score is tied to that by": (
        r"Z_n = \rho\, \hat Z_n + \sqrt{1 - \rho^2}\, W_n"
    ),
    "In the integrals above, the rate and the harvest, as v, become their means given that": (
        r"\bar v(\hat z) = \mathrm{E}\big[v(h_n) \mid \hat Z_n = \hat z\big]"
    ),
}
_ASSUMED = (
    "The model assumes that gains are independent from slot to slot and from user to user. With a "
    "channel knowledge of ρ = 1, the access point knows each gain exactly, in the very slot that "
    "it schedules."
)


def layout(_: ViewState) -> list[Component]:
    cards = [card(f"theory-{name}", css="prose") for name in ("formulas", "symbols")]
    printed = table_card(
        "printed",
        "The paper's printed figures, recomputed",
        help_line(
            "The paper states σ² = −96 dBm, but its numbers fit −96.33 dBm best. Both columns "
            "come from the exact method; the difference is exact minus printed."
        ),
    )
    rule = table_card("rule", "The rule for this scenario", html.P(id="rule-note"), hidden=True)
    formulas = part("formulas", cards, className="theory")
    return [formulas, help_line(_ASSUMED), rule, printed, help_line(_PAPER)]


@callback(
    outputs_of(
        "theory",
        formulas=Output("theory-formulas", "children"),
        symbols=Output("theory-symbols", "children"),
        no_rule=Output("rule-card", "hidden"),
        busy=Output("rule-card", "aria-busy"),
        price=Output("rule-note", "children"),
        rule=Output("rule", "children"),
        printed=Output("printed", "children"),
        notes=Output("theory-notes", "children"),
    ),
    inputs_for_results("theory"),
)
@from_results(when=lambda state: state.screen == "theory")
def draw(results: Results) -> Drawn:
    scheduler = results.state.scheduler
    solved = results.if_ready(scheduler)
    return {
        **_formulas(results),
        **(_rule(results, solved) if isinstance(solved, Solution) else {}),
        "no_rule": not scheduler.needs_solving,
        "busy": flag(not solved),
        "printed": _printed(results),
        "notes": notes.draw(results),
    }


def _formulas(results: Results) -> Drawn:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    sections: dict[str, Mapping[str, str]] = {
        f"{scheduler.label} scheduling": scheduler.formulas,
        **{f"{law.label} fading": law.formulas for law in scenario.laws},
        f"{scenario.harvester.label} harvester": scenario.harvester.formulas,
    }
    rule = scheduler.ranking(scenario.users)
    if scenario.mixed and scheduler.normalises(scenario.users):
        sections["Ranking by percentile"] = _BY_PERCENTILE
    if scenario.knowledge < 1:
        sections["What the access point knows"] = _KNOWLEDGE
    if rule and len(rule.orders) < scenario.users and results.method(scheduler) != "exact":
        sections["Closed form"] = table_formulas(table_law(scenario.laws[0]), rule.normalised)
    blocks = [
        f"## {title}\n\n"
        + "\n\n".join(f"{name}\n\n$$\n{tex}\n$$" for name, tex in formulas.items())
        for title, formulas in sections.items()
    ]
    used = " ".join(tex for formulas in sections.values() for tex in formulas.values())
    symbols = [f"- ${tex}$: {meaning}" for tex, sign, meaning in SYMBOLS if re.search(sign, used)]
    # MathJax has rewritten what React drew, so that cannot be updated in place.
    return {
        "formulas": remount(dcc.Markdown("\n\n".join(blocks), mathjax=True)),
        "symbols": remount(dcc.Markdown("\n".join(["## Symbols", *symbols]), mathjax=True)),
    }


def _printed(results: Results) -> Component:
    pairs = zip(*map(results.paper_figures, (STATED_NOISE_DBM, FITTED_NOISE_DBM)), strict=True)
    rows = [[a.quantity, a.printed, *_beside(a), *_beside(b), a.cause] for a, b in pairs]
    recomputed = "−96\u00a0dBm", "Difference", "−96.33\u00a0dBm", "Difference"
    return table(["Quantity", "Printed", *recomputed, "Cause"], rows, text_columns=(0, 6))


def _rule(results: Results, solution: Solution) -> Drawn:
    rules: list[Solution | Scoring] = [solution, *filter(None, [solution.alternative])]
    text = f"The price is ν = {formatting.number(solution.price, 7)} bit per channel use and watt. "
    if other := solution.alternative:
        text += (
            f"In {formatting.percent(other.share)} of the slots, "
            "use the second pair of columns with "
            f"ν = {formatting.number(other.price, 7)}. "
        )
    columns = [values for rule in rules for values in (rule.weights, rule.offsets)]
    rows = [
        [name, *(formatting.number(value, 7) for value in values)]
        for name, *values in zip(naming.user_names(results.state.scenario), *columns, strict=True)
    ]
    return {
        "price": [text, action_button("Save every digit as CSV", "export", "rule", "theory")],
        "rule": table(["User", *["Weight wₙ", "Offset bₙ"] * len(rules)], rows),
    }


def _beside(figure: PaperFigure) -> list[str]:
    """The value and its difference, to one digit more than was printed."""
    decimals = len(figure.printed.partition(".")[2]) + 1 if figure.value % 1 else 0
    difference = figure.value - float(figure.printed)
    return [f"{figure.value:.{decimals}f}", f"{difference:z.{decimals}f}".replace("-", "−")]
