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
    """Return a part that consists of the cards with these names."""
    elements = tuple(f"{name}-card" for name in names)
    return Part(label=label, view=view, elements=elements, cards=len(names))


def _control(label: str, *elements: str) -> Part:
    """Return a part of the side panel."""
    return Part(label=label, view="", elements=elements)


PARTS = {
    "scheduler": _control("Scheduler", "field-sched"),
    "setting": _control("Its setting", "field-j", "field-sa", "field-optimal"),
    "n": _control("Number of users", "field-n"),
    "profile": _control("Profile of gains", "field-profile", "profile-numbers"),
    "users": _control("Gains or map", "gain-editor"),
    "fading": _control("Fading model", "fading-choice"),
    "shape": _control("Fading shape", "fading-shape"),
    "knowledge": _control("Channel knowledge", "field-knowledge"),
    "power": _control("Transmit power", "field-p"),
    "noise": _control("Noise", "field-noise"),
    "harvester": _control("Harvester", "harvester-model"),
    "method": _control("Method", "field-method"),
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
    "sets": _card("Sets and their orders", "choose", "choice"),
    "judgement": Part("Verdict on your set", "choose", ("judgement",)),
    "pair": Part("Yours and the recommended", "choose", ("pair",)),
    "costs": Part("Costs in one line", "choose", ("cost-story",)),
    "advice": Part("Costs, and other schedulers", "choose", ("advice",), cards=1),
    "table": _card("Good sets", "choose", "good-sets"),
    "feasibility": _card("Feasibility", "choose", "feasibility"),
    "pins": _card("Pinned schedulers", "choose", "pins"),
    "pinned": _card("Their bars", "choose", "pinned-rates", "pinned-energies"),
    "waits": _card("Their waits", "choose", "waits"),
    "comparison": Part("Plots", "compare", ("fig3", "fig4", "fig5", "figsweep"), cards=2),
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
    "choose": ("requirement", "bounds", "sets", "judgement", "pair"),
    "compare": ("comparison", "range"),
    "slots": ("setting", "player", "story", "picture", "averages"),
    "theory": ("scheduler", "formulas", "printed"),
}

#: The parts that Choose opens beside its picture, by the values of the link key ``more``.
DETAILS = {
    "sets": ("table",),
    "costs": ("advice",),
    "feasibility": ("feasibility",),
    "pins": ("pins", "pinned"),
}
