"""The parts of a report that say what it is about: the site, the assumptions and the rule."""

from ...common import formatting
from ...common.arrays import Floats
from ...common.parameters import format_number, to_db
from ...methods.optimal.scoring import Solution
from ...models.harvesters import Harvester, MeasuredHarvester
from ...models.scenario import Scenario
from ...scheduling.rules import ByRank
from ...scheduling.schedulers.base import Scheduler
from ...simulation.lost import MEANINGS
from ...site.assessment import Assessment
from ...site.log_runner import LogEvidence
from ...site.recording import Facts
from .. import naming
from ..command_output import describe_optimal_rule

# The constants of an optimal rule are written out for up to so many users. More would crowd the
# one page of the PDF.
_MOST_LISTED_USERS = 10

# What follows from each meaning of a lost reading.
_THEN = {
    "weak": "the user then neither decodes nor harvests",
    "chance": "each user's means are over the slots in which it was heard",
    "unchanged": "each stands for the user's latest reading",
}

_SERVE_LEAST = "In each slot, serve the user who has decoded the fewest bits so far."
_OTHERS_HARVEST = "All others harvest."
_ADD_TO_TOTAL = "Add the bits that it decodes to its total."
_MEASURE = "In each slot, take each user's latest measured gain: power received over power sent."
_WITHOUT_A_READING = (
    "For a user without a new reading, keep its last one, or before its first take row 50 of the "
    "percentile tables."
)
_LOOK_UP_PERCENTILE = (
    "Look up its percentile in that user's column of the percentile tables. Between two rows, "
    "interpolate. Beyond the first or the last, take 0 or 100. If several rows hold that very "
    "gain, pick one of them at random."
)
_DIVIDE_BY_MEAN = (
    "Divide it by that user's mean gain. Dividing by row 50 of the percentile tables gives the "
    "same order."
)


def site(result: Assessment) -> list[str]:
    """Describe the users and the log, in a paragraph each."""
    scenario = result.scenario
    weakest = _decibels(to_db(min(scenario.mean_gains)))
    strongest = _decibels(to_db(max(scenario.mean_gains)))
    fading = naming.fading_name(scenario)
    if not scenario.mixed:
        fading = f"one fading law for all ({fading})"
    users = (
        f"{scenario.users} users, with mean gains from {weakest} to {strongest} dB and {fading}."
    )
    if not result.log:
        return [users, "No log was run."]
    facts = result.log.facts
    return [users, f"Log: {facts.source}. {facts.summary} {heard(result.log.heard_shares)}"]


def heard(shares: Floats) -> str:
    """Say in which shares of the slots the users were heard."""
    if shares.min() == 1:
        return "No reading was lost."
    least = formatting.percent(shares.min())
    most = formatting.percent(shares.max())
    span = least if least == most else f"{least} to {most}"
    return f"The users were heard in {span} of the slots."


def assumptions(result: Assessment) -> list[str]:
    """List what the verdict takes for granted."""
    scenario = result.scenario
    log = result.log
    tx_dbm = to_db(scenario.tx_power_w) + 30
    power = (
        f"In service the access point sends {formatting.power(scenario.tx_power_w, digits=3)} "
        f"({_decibels(tx_dbm)} dBm), and the noise is {_decibels(scenario.noise_dbm)} dBm."
    )
    harvester = (
        f"Every user has {_describe_harvester(scenario.harvester)}. Rates are Shannon's limit."
    )
    if not log:
        return [
            power,
            harvester,
            _knowledge_in_model(scenario),
            "Slots and users fade independently, by the laws above.",
        ]
    return [
        f"{power} {_power_while_recording(log.facts)}",
        harvester,
        _knowledge_on_log(scenario, log),
        *_lost_readings(log),
        f"The intervals take the means of {log.stretches} stretches of the log as their sample. "
        "They cannot speak for changes that are slower than the log is long.",
    ]


def _describe_harvester(harvester: Harvester) -> str:
    """Describe a measured harvester by its range, and any other by its parameters."""
    if isinstance(harvester, MeasuredHarvester):
        levels = harvester.input_dbm
        return (
            f"a harvester measured at {len(levels):,} points from {_decibels(levels[0])} to "
            f"{_decibels(levels[-1])} dBm, with an efficiency of up to "
            f"{formatting.percent(max(harvester.efficiency))}"
        )
    settings = []
    for parameter in harvester.parameters:
        label = parameter.label[0].lower() + parameter.label[1:]
        value = formatting.setting(getattr(harvester, parameter.name))
        settings.append(f"{label} = {value} {parameter.unit}".strip())
    return f"a {harvester.key} harvester ({', '.join(settings)})"


def _power_while_recording(facts: Facts) -> str:
    """Say at which transmit power the log was recorded, and what carries over to the service."""
    if facts.tx_dbm is None:
        return "The log holds gains, which do not depend on the transmit power."
    return (
        f"The log was recorded at {_decibels(facts.tx_dbm)} dBm. The gains are taken to be the "
        "same in service: the same antennas, frequency and places."
    )


def _knowledge_in_model(scenario: Scenario) -> str:
    """Say how well the model takes the access point to know the gains."""
    knowledge = f"ρ = {format_number(scenario.knowledge)}"
    if scenario.knowledge == 1:
        return f"The access point knows every gain exactly, in the very slot ({knowledge})."
    return f"The access point's channel knowledge is {knowledge}."


def _knowledge_on_log(scenario: Scenario, log: LogEvidence) -> str:
    """Give the age of a measurement, its ρ in the log, and whether the model has that ρ too."""
    if log.delay:
        age = f"{formatting.slots(log.delay, log.facts.interval_s)} old"
    else:
        age = "of the very slot"
    if log.knowledge == scenario.knowledge:
        agreement = "as the model assumes"
    else:
        agreement = f"but the model's values are for ρ = {format_number(scenario.knowledge)}"
    return (
        f"One reading is one slot. When the access point decides, its measurement is {age}. In the "
        f"log that gives a channel knowledge of ρ = {format_number(log.knowledge)}, {agreement}."
    )


def _lost_readings(log: LogEvidence) -> list[str]:
    """Say what was assumed about lost readings, if there are any."""
    if log.heard_shares.min() == 1:
        return []
    if log.lost:
        return [f"Every slot is run. Lost readings were {MEANINGS[log.lost]}: {_THEN[log.lost]}."]
    return [
        f"Every slot is run. The values take lost readings to be {MEANINGS['weak']}: "
        f"{_THEN['weak']}. The intervals and waits also hold if they were {MEANINGS['chance']}."
    ]


def note_on_rule(result: Assessment, advised: Scheduler | None) -> str:
    """Warn that the rule is not that of the ``advised`` scheduler, if there is one."""
    if not advised:
        return ""
    judged = naming.scheduler_name(result.outcome.scheduler)
    if advised.order_set:
        orders = naming.order_set(advised.order_set)
        instead = f"The advice above is Sₐ = {orders}, which needs a report of its own."
    else:
        instead = f"The advice above is conventional ET, which has one step. {_SERVE_LEAST}"
    return f"{instead} The steps below are instead those of {judged}, which this report judges."


def rule(result: Assessment) -> list[str]:
    """List the steps that the access point takes in each slot."""
    scenario = result.scenario
    predicted = result.outcome.predicted
    ranking = result.outcome.scheduler.ranking(scenario.users)
    if isinstance(predicted, Solution):
        return [
            f"{describe_optimal_rule(scenario)} {_WITHOUT_A_READING} {_OTHERS_HARVEST}",
            _optimal_constants(predicted),
        ]
    if not ranking:
        return [f"Serve the users in turn. {_OTHERS_HARVEST}"]
    if len(ranking.orders) == scenario.users:  # every order is allowed, so none needs measuring
        return [f"{_SERVE_LEAST} {_OTHERS_HARVEST}", _ADD_TO_TOTAL]
    return _steps_by_order(scenario, ranking)


def _steps_by_order(scenario: Scenario, ranking: ByRank) -> list[str]:
    """List the steps of a rule that measures the users, orders them, and serves one by order."""
    if not ranking.normalised:
        measure = _MEASURE
        criterion = "gain"
    elif scenario.mixed:
        measure = f"{_MEASURE} {_LOOK_UP_PERCENTILE}"
        criterion = "percentile"
    else:
        measure = f"{_MEASURE} {_DIVIDE_BY_MEAN}"
        criterion = "that ratio"
    rank = (
        f"Order the users by {criterion}, from 1 (lowest) to {scenario.users}. Break ties at "
        "random."
    )

    orders = naming.order_set(ranking.orders).strip("{}")
    if ranking.equalises:
        serve = (
            f"Of the users at orders {orders}, serve the one who has decoded the fewest bits so "
            f"far. {_ADD_TO_TOTAL}"
        )
    else:
        serve = f"Serve the user at order {orders}."
    return [f"{measure} {_WITHOUT_A_READING}", rank, f"{serve} {_OTHERS_HARVEST}"]


def _optimal_constants(solution: Solution) -> str:
    """Give the constants of an optimal rule or, if they are too many, say how to get them."""
    if len(solution.weights) > _MOST_LISTED_USERS or solution.alternative:
        return (
            "For the weights, the offsets and the price, give the scenario file of this report "
            "(--save, or Export in the page) to swipt evaluate --format csv."
        )
    weights = ", ".join(f"{weight:.10g}" for weight in solution.weights)
    offsets = ", ".join(f"{offset:.10g}" for offset in solution.offsets)
    return (
        f"In the order of the users, the weights are {weights}, and the offsets are {offsets} "
        f"bit/use. The price is {solution.price:.10g} bit/use per watt."
    )


def _decibels(value: float) -> str:
    """Write decibels to a tenth, and a whole number of them without its ".0"."""
    return formatting.decibels(value).removesuffix(".0")
