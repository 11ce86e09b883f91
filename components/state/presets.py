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
        label="The tradeoff (Fig. 2)",
        link="others=all",
        notice=(
            "From j = 7 to 1, N-SNR gains 29 % in energy for under 9 % of its rate. SNR lies "
            "above N-SNR, which lies above Order ET."
        ),
        any_choice=True,
    ),
    "fig3": Preset(
        label="SNR ordering is unfair (Fig. 3)",
        link="view=compare&fig=3&sched=snr",
        notice=(
            "The order j favours users whose mean gain ranks near j. No order treats all users "
            "alike."
        ),
        any_choice=True,
    ),
    "fig4": Preset(
        label="Two kinds of fairness (Fig. 4)",
        link="view=compare&fig=4&fading=rice",
        notice=(
            "N-SNR curves lean, as stronger users get more of both. ET curves stand upright, as "
            "all users get one rate."
        ),
        any_choice=True,
    ),
    "fig5": Preset(
        label="More users (Fig. 5)",
        link="view=compare&fig=5&fading=weibull&profile=normalised",
        notice=(
            "More users always harvest more. They raise the sum rate at j = N, lower it at j = 1, "
            "and barely move it at j = N/2."
        ),
        any_choice=True,
    ),
    "remark2a": Preset(
        label="Two weak users keep up (Remark 2)",
        link=f"{_REMARK_2},1e-10,1e-10",
        notice=(
            "Two users are 100 dB weaker. They need 82.5 % of the slots and can have 83.3 %, so "
            "all rates are still equal."
        ),
    ),
    "remark2b": Preset(
        label="Two weak users fall behind (Remark 2)",
        link=f"{_REMARK_2},1e-11,1e-11",
        notice=(
            "Two users are 110 dB weaker. They need 88.1 % of the slots but can have 83.3 %, so "
            "the rates split into two tiers."
        ),
    ),
    "counter": Preset(
        label="Counter-example to Theorem 1",
        link="sched=order-et&sa=1-3&fading=rayleigh&gains=1e-5,1e-5,1e-5,1e-5,1e-5,5e-12,5e-12",
        notice=(
            "Theorem 1 says feasible, yet users 6 and 7 need 78.6 % of the slots and can have "
            "71.4 %. Simulate to see who is right."
        ),
    ),
    "lowsnr": Preset(
        label="Low SNR: the closed form fails",
        link="j=1&noise=-20&method=closed_form",
        notice=(
            "The tables replace ln(1 + x) by ln x, so weak users get negative rates. Simulate, "
            "then switch the method to exact."
        ),
    ),
}
