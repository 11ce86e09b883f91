"""The parts of a report that say what it is about: the site, the assumptions and the rule."""

from ...common import formatting
from ...common.parameters import format_number, to_db
from ...methods.optimal.scoring import Solution
from ...models.harvesters import Harvester, MeasuredHarvester
from ...site.assessment import Assessment
from .. import naming
from ..command_output import rule_of_optimal

_LISTED_USERS = 10


def site(result: Assessment) -> list[str]:
    scenario, log = result.scenario, result.log
    weakest, strongest = (_decibels(to_db(end(scenario.mean_gains))) for end in (min, max))
    fading = (
        naming.fading_name(scenario)
        if scenario.mixed
        else f"one fading law for all ({naming.fading_name(scenario)})"
    )
    users = (
        f"{scenario.users} users, with mean gains from {weakest} to {strongest} dB and {fading}."
    )
    return [users, f"Log: {log.facts.source}. {log.facts.summary}" if log else "No log was given."]


def assumptions(result: Assessment) -> list[str]:
    scenario, log = result.scenario, result.log
    watts, knowledge = scenario.tx_power_w, f"ρ = {format_number(scenario.knowledge)}"
    power = (
        f"In service the access point sends {formatting.power(watts, 3)} "
        f"({_decibels(to_db(watts) + 30)} dBm), and the noise is "
        f"{_decibels(scenario.noise_dbm)} dBm."
    )
    harvester = f"Every user has {_harvester(scenario.harvester)}. Rates are Shannon's limit."
    if not log:
        known = f"The access point's channel knowledge is {knowledge}."
        if scenario.knowledge == 1:
            known = f"The access point knows every gain exactly, in the very slot ({knowledge})."
        return [power, harvester, known, "Slots and users fade independently, by the laws above."]
    facts = log.facts
    recorded = "The log holds gains, which do not depend on the transmit power."
    if facts.tx_dbm is not None:
        recorded = (
            f"The log was recorded at {_decibels(facts.tx_dbm)} dBm. The gains are taken to be the "
            "same in service: the same antennas, frequency and places."
        )
    age = "is of the very slot"
    if log.delay:
        age = f"is {formatting.slots(log.delay, facts.interval_s)} old"
    model = (
        "as the model assumes"
        if log.knowledge == scenario.knowledge
        else f"but the model's values are for {knowledge}"
    )
    return [
        f"{power} {recorded}",
        harvester,
        f"One reading is one slot. When the access point decides, its measurement {age}. In the "
        f"log that gives a channel knowledge of ρ = {format_number(log.knowledge)}, {model}.",
        f"The intervals take the means of {log.stretches} stretches of the log as their sample. "
        "They cannot speak for changes that are slower than the log is long.",
    ]


def rule(result: Assessment) -> list[str]:
    """The steps of each slot."""
    scenario, scheduler = result.scenario, result.outcome.scheduler
    users, ranking = scenario.users, scheduler.ranking(scenario.users)
    rest = "All others harvest."
    if isinstance(result.outcome.predicted, Solution):
        return [f"{rule_of_optimal(scenario)} {rest}", _constants(result.outcome.predicted)]
    if not ranking:
        return [f"Serve the users in turn. {rest}"]
    account = "Add the bits that it decodes to its total."
    if len(ranking.orders) == users:
        return [
            f"In each slot, serve the user who has decoded the fewest bits so far. {rest}",
            account,
        ]
    measure = "In each slot, take each user's latest measured gain: power received over power sent."
    if not ranking.normalised:
        key = "gain"
    elif scenario.mixed:
        key = "percentile"
        measure += (
            " Look up its percentile in that user's column of the percentile tables. Between two "
            "rows, interpolate. Beyond the first or the last, take 0 or 100. If several rows hold "
            "that very gain, pick one of them at random."
        )
    else:
        key = "that ratio"
        measure += (
            " Divide it by that user's mean gain. Dividing by row 50 of the percentile tables "
            "gives the same order."
        )
    rank = f"Order the users by {key}, from 1 (lowest) to {users}. Break ties at random."
    orders = naming.order_set(ranking.orders)[1:-1]
    if not ranking.equalises:
        return [measure, rank, f"Serve the user at order {orders}. {rest}"]
    serve = (
        f"Of the users at orders {orders}, serve the one who has decoded the fewest bits so far."
    )
    return [measure, rank, f"{serve} {account} {rest}"]


def _constants(solution: Solution) -> str:
    if len(solution.weights) > _LISTED_USERS or solution.alternative:
        return (
            "For the weights, the offsets and the price, give the scenario file of this report "
            "(--save, or Export in the page) to swipt evaluate --format csv."
        )
    weights, offsets = (
        ", ".join(f"{value:.10g}" for value in own) for own in (solution.weights, solution.offsets)
    )
    return (
        f"In the order of the users, the weights are {weights}, and the offsets are {offsets} "
        f"bit/use. The price is {solution.price:.10g} bit/use per watt."
    )


def _decibels(value: float) -> str:
    return formatting.decibels(value).removesuffix(".0")


def _harvester(harvester: Harvester) -> str:
    if isinstance(harvester, MeasuredHarvester):
        levels = harvester.input_dbm
        return (
            f"a harvester measured at {len(levels):,} points from {_decibels(levels[0])} to "
            f"{_decibels(levels[-1])} dBm, with an efficiency of up to "
            f"{formatting.percent(max(harvester.efficiency))}"
        )
    settings = (
        f"{p.label[0].lower()}{p.label[1:]} = {value} {p.unit}".strip()
        for p in harvester.parameters
        for value in [formatting.setting(getattr(harvester, p.name))]
    )
    return f"a {harvester.key} harvester ({', '.join(settings)})"
