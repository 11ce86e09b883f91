"""The parts of the page that a step can show. Their keys belong to the format of lessons."""

from typing import NamedTuple


class Part(NamedTuple):
    label: str
    #: The view that it is in, or "" for the side panel.
    view: str
    #: The ids of its components.
    elements: tuple[str, ...]
    #: How many plots or tables it puts side by side.
    cards: int = 0


def _card(label: str, view: str, *names: str) -> Part:
    return Part(label, view, tuple(f"{name}-card" for name in names), len(names))


PARTS = {
    "scheduler": Part("Scheduler", "", ("field-sched",)),
    "setting": Part("Its setting", "", ("field-j", "field-sa", "field-optimal")),
    "n": Part("Number of users", "", ("field-n",)),
    "profile": Part("Profile of gains", "", ("field-profile", "profile-numbers")),
    "users": Part("Gains or map", "", ("gain-editor",)),
    "fading": Part("Fading model", "", ("fading-choice",)),
    "shape": Part("Fading shape", "", ("fading-shape",)),
    "knowledge": Part("Channel knowledge", "", ("field-knowledge",)),
    "power": Part("Transmit power", "", ("field-p",)),
    "noise": Part("Noise", "", ("field-noise",)),
    "harvester": Part("Harvester", "", ("harvester-model",)),
    "method": Part("Method", "", ("field-method",)),
    "figures": Part("Headline figures", "explore", ("stats",)),
    "sentence": Part("Sentence", "explore", ("sentence",)),
    "plane": _card("Plane", "explore", "plane"),
    "rates": _card("Rates", "explore", "rates"),
    "energies": _card("Energies", "explore", "energies"),
    "access": _card("Share of the slots", "explore", "access"),
    "curve": _card("Harvester's curve", "explore", "curve"),
    "simulate": Part("Simulate", "explore", ("verify",)),
    "requirement": Part("Least total energy", "choose", ("requirement",)),
    "bounds": Part("Other bounds", "choose", ("field-user_energy", "field-user_rate", "clear")),
    "sets": _card("Plane of sets", "choose", "choice"),
    "costs": Part("What the set costs", "choose", ("cost-story",)),
    "advice": Part("Recommendation", "choose", ("advice",), 1),
    "table": _card("Good sets", "choose", "good-sets"),
    "feasibility": _card("Feasibility", "choose", "feasibility"),
    "pins": _card("Pinned schedulers", "choose", "pins"),
    "pinned": _card("Their bars", "choose", "pinned-rates", "pinned-energies"),
    "waits": _card("Their waits", "choose", "waits"),
    "comparison": Part("Plots", "compare", ("fig3", "fig4", "fig5", "figsweep"), 2),
    "range": Part("Choice of plot", "compare", ("field-fig", "sweep-settings")),
    "player": Part("Step and play", "slots", ("player",)),
    "story": Part("Who decodes, and why", "slots", ("slot-story",)),
    "picture": _card("Picture", "slots", "picture"),
    "averages": _card("Averages", "slots", "slot-rates", "slot-energies"),
    "ranking": _card("Ranking", "slots", "slot-gains", "slot-table"),
    "turns": _card("Turns so far", "slots", "turns"),
    "formulas": Part("Formulas", "theory", ("formulas", "rule-card")),
    "printed": Part("Printed figures", "theory", ("printed-card",)),
}

#: What a view has on its first screen, and so what a step that is made from it shows.
USUAL = {
    "explore": ("setting", "figures", "sentence", "plane", "rates", "energies", "simulate"),
    "choose": ("requirement", "bounds", "sets", "advice", "table"),
    "compare": ("comparison", "range"),
    "slots": ("setting", "player", "story", "picture", "averages"),
    "theory": ("scheduler", "formulas", "printed"),
}
