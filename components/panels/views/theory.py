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

# Like a model's `formulas`, these hold TeX by the words that introduce it.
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
# The significant digits of an optimal rule's numbers on the page. Its CSV file has them all.
_RULE_DIGITS = 7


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
    performance = results.if_ready(scheduler)
    drawn = _draw_formulas(_formula_sections(results))
    if isinstance(performance, Solution):
        drawn |= _draw_rule(results.state, performance)
    return {
        **drawn,
        "no_rule": not scheduler.needs_solving,
        "busy": flag(not performance),
        "printed": _printed_table(results),
        "notes": notes.draw(results),
    }


def _formula_sections(results: Results) -> dict[str, Mapping[str, str]]:
    """Return the formulas that apply to the present choice, by the titles of their sections."""
    scenario = results.state.scenario
    scheduler = results.state.scheduler
    sections: dict[str, Mapping[str, str]] = {
        f"{scheduler.label} scheduling": scheduler.formulas,
        **{f"{law.label} fading": law.formulas for law in scenario.laws},
        f"{scenario.harvester.label} harvester": scenario.harvester.formulas,
    }
    if scenario.mixed and scheduler.normalises(scenario.users):
        sections["Ranking by percentile"] = _BY_PERCENTILE
    if scenario.knowledge < 1:
        sections["What the access point knows"] = _KNOWLEDGE
    rule = scheduler.ranking(scenario.users)
    if rule and len(rule.orders) < scenario.users and results.method(scheduler) != "exact":
        sections["Closed form"] = table_formulas(table_law(scenario.laws[0]), rule.normalised)
    return sections


def _draw_formulas(sections: dict[str, Mapping[str, str]]) -> Drawn:
    """Draw the formulas, and the meaning of each symbol that they use."""
    blocks = []
    for title, formulas in sections.items():
        equations = [f"{words}\n\n$$\n{tex}\n$$" for words, tex in formulas.items()]
        blocks.append(f"## {title}\n\n" + "\n\n".join(equations))

    all_tex = " ".join(tex for formulas in sections.values() for tex in formulas.values())
    symbols = [
        f"- ${tex}$: {meaning}" for tex, pattern, meaning in SYMBOLS if re.search(pattern, all_tex)
    ]
    # MathJax has rewritten what React drew, so that cannot be updated in place.
    return {
        "formulas": remount(dcc.Markdown("\n\n".join(blocks), mathjax=True)),
        "symbols": remount(dcc.Markdown("\n".join(["## Symbols", *symbols]), mathjax=True)),
    }


def _draw_rule(state: ViewState, solution: Solution) -> Drawn:
    """Draw an optimal rule's price, and each user's weight and offset.

    A solution that shares the slots between two rules has a pair of columns for each.
    """
    rules: list[Solution | Scoring] = [solution]
    price = formatting.number(solution.price, _RULE_DIGITS)
    text = f"The price is ν = {price} bit per channel use and watt. "
    if second := solution.alternative:
        rules.append(second)
        text += (
            f"In {formatting.percent(second.share)} of the slots, use the second pair of columns "
            f"with ν = {formatting.number(second.price, _RULE_DIGITS)}. "
        )

    headers = ["User"]
    columns = []
    for rule in rules:
        headers += ["Weight wₙ", "Offset bₙ"]
        columns += [rule.weights, rule.offsets]
    rows = [
        [name, *(formatting.number(column[user], _RULE_DIGITS) for column in columns)]
        for user, name in enumerate(naming.user_names(state.scenario))
    ]
    save = action_button("Save every digit as CSV", "export", "rule", place="theory")
    return {"price": [text, save], "rule": table(headers, rows)}


def _printed_table(results: Results) -> Component:
    """Return the paper's figures, each beside its value at the stated and at the fitted noise."""
    at_stated_noise = results.paper_figures(STATED_NOISE_DBM)
    at_fitted_noise = results.paper_figures(FITTED_NOISE_DBM)
    rows = [
        [stated.quantity, stated.printed, *_recomputed(stated), *_recomputed(fitted), stated.cause]
        for stated, fitted in zip(at_stated_noise, at_fitted_noise, strict=True)
    ]
    headers = [
        "Quantity",
        "Printed",
        "−96\u00a0dBm",
        "Difference",
        "−96.33\u00a0dBm",
        "Difference",
        "Cause",
    ]
    return table(headers, rows, text_columns=(0, len(headers) - 1))


def _recomputed(figure: PaperFigure) -> list[str]:
    """Return a figure's value and its difference from the printed one.

    Both have one decimal more than was printed, unless the value is a whole number.
    """
    printed_decimals = len(figure.printed.partition(".")[2])
    decimals = printed_decimals + 1 if figure.value % 1 else 0
    difference = figure.value - float(figure.printed)
    return [f"{figure.value:.{decimals}f}", f"{difference:z.{decimals}f}".replace("-", "−")]
