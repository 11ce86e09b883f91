"""Starting points, each a link with a line on what to notice."""

from typing import NamedTuple


class Preset(NamedTuple):
    label: str
    link: str
    notice: str
    #: Whether the notice holds whichever scheduler is chosen.
    any_choice: bool = False


_REMARK_2 = "sched=order-et&sa=3,4&fading=rayleigh&gains=1,1"

PRESETS = {
    "fig2": Preset(
        "The tradeoff (Fig. 2)",
        "others=all",
        "From j = 7 to 1, N-SNR gains 29 % in energy for under 9 % of its rate. SNR lies above "
        "N-SNR, which lies above Order ET.",
        any_choice=True,
    ),
    "fig3": Preset(
        "SNR ordering is unfair (Fig. 3)",
        "view=compare&fig=3&sched=snr",
        "The order j favours users whose mean gain ranks near j. No order treats all users alike.",
        any_choice=True,
    ),
    "fig4": Preset(
        "Two kinds of fairness (Fig. 4)",
        "view=compare&fig=4&fading=rice",
        "N-SNR curves lean, as stronger users get more of both. ET curves stand upright, as all "
        "users get one rate.",
        any_choice=True,
    ),
    "fig5": Preset(
        "More users (Fig. 5)",
        "view=compare&fig=5&fading=weibull&profile=normalised",
        "More users always harvest more. They raise the sum rate at j = N, lower it at j = 1, and "
        "barely move it at j = N/2.",
        any_choice=True,
    ),
    "remark2a": Preset(
        "Two weak users keep up (Remark 2)",
        f"{_REMARK_2},1e-10,1e-10",
        "Two users are 100 dB weaker. They need 82.5 % of the slots and can have 83.3 %, so all "
        "rates are still equal.",
    ),
    "remark2b": Preset(
        "Two weak users fall behind (Remark 2)",
        f"{_REMARK_2},1e-11,1e-11",
        "Two users are 110 dB weaker. They need 88.1 % of the slots but can have 83.3 %, so the "
        "rates split into two tiers.",
    ),
    "counter": Preset(
        "Counter-example to Theorem 1",
        "sched=order-et&sa=1-3&fading=rayleigh&gains=1e-5,1e-5,1e-5,1e-5,1e-5,5e-12,5e-12",
        "Theorem 1 says feasible, yet users 6 and 7 need 78.6 % of the slots and can have "
        "71.4 %. Simulate to see who is right.",
    ),
    "lowsnr": Preset(
        "Low SNR: the closed form fails",
        "j=1&noise=-20&method=closed_form",
        "The tables replace ln(1 + x) by ln x, so weak users get negative rates. Simulate, then "
        "switch the method to exact.",
    ),
}
