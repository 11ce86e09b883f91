"""The command ``replay``."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any, NamedTuple

from ..common import formatting
from ..common.errors import InputError
from ..files.scenario_files import read_scenario
from ..models.scenario import KNOWLEDGE, Scenario
from ..reporting.command_output import CommandOutput, add_waits, per_user
from ..scheduling.schedulers.base import Scheduler
from ..simulation.estimate import Estimate
from ..simulation.lost import MEANINGS
from ..simulation.replay import DELAY, RANKINGS, run_in_order, run_shuffled
from ..simulation.run import SEED, SLOTS
from ..site.model_accuracy import ModelAccuracy, measure_accuracy
from . import flags, logs, reading, scenario_flags

SUMMARY = "Run the scheduler on a log's own readings, and say how far off the prediction is."

_SHUFFLED_CAVEAT = (
    "The readings were shuffled: drawn at random, which hides how they depend on each other in "
    "time, and any that were lost. For those and the true waits, give --in-order, and --delay for "
    "the age of a measurement."
)


class _Settings(NamedTuple):
    """How the flags ask for the readings to be run."""

    #: The age of a measurement, in slots.
    delay: int
    #: The length of a shuffled run. It is None unless it was given.
    slots: int | None
    seed: int
    ranking: str | None
    #: What a lost reading means, if that was said.
    lost: str | None


class _Replay(NamedTuple):
    """A run on a log's readings."""

    estimate: Estimate
    in_order: bool
    #: How the readings were run, for a sentence, such as "shuffled".
    manner: str
    #: The log's ρ at the delay or, without a recording, the scenario's.
    knowledge: float
    caveats: list[str]


def declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="SCENARIO", help="scenario file, as `fit --save` writes"
    )
    parser.add_argument("--log", required=True, nargs="+", metavar="LOG", help=logs.LOG_HELP)
    scenario_flags.declare_scheduler(parser)
    parser.add_argument(
        "--ranking",
        choices=RANKINGS,
        help=(
            "how N-SNR and Order ET rank users (default: percentile if their laws differ, else "
            "mean)"
        ),
    )
    parser.add_argument(
        "--in-order",
        action="store_true",
        help="run the readings in the log's own order (default: shuffled, which hides long waits)",
    )
    logs.declare_lost(parser, default="weak; it implies --in-order")
    flags.add_parameters(parser, (DELAY, SLOTS, SEED))
    flags.add_parameters(parser, (KNOWLEDGE,), show_defaults=False)
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    """Replay the log, and return each user's values beside those that the scenario predicts."""
    settings = _settings_in(options)
    _find_scenario_file(options)
    # The reading flags describe the log, not the scenario file.
    saved = reading.read(options.file, read_scenario, Namespace())
    scenario = replace(saved.scenario, **flags.given(options, (KNOWLEDGE,)))
    scheduler = scenario_flags.scheduler_for(scenario, saved, options)
    in_order = options.in_order or settings.delay > 0 or settings.lost is not None
    site = logs.load_site(options, scenario, in_order=in_order)

    replay = _replay(site, scheduler, settings)
    check = measure_accuracy(scenario, scheduler, replay.estimate, settings.ranking, replay.manner)

    output = per_user(scenario, scheduler, replay.estimate)
    output.columns = _columns(scenario, check)
    add_waits(output, replay.estimate)
    output.record |= _record(site, settings, replay, check)
    output.caveats += [check.message, *replay.caveats]
    return output


def _settings_in(options: Namespace) -> _Settings:
    given = flags.given(options, (DELAY, SLOTS, SEED))
    return _Settings(
        delay=given.get("delay", int(DELAY.default)),
        slots=given.get("slots"),
        seed=given.get("seed", int(SEED.default)),
        ranking=options.ranking,
        lost=options.lost,
    )


def _find_scenario_file(options: Namespace) -> None:
    """Set ``options.file`` if the scenario stands last, where ``--log`` has taken it for a log."""
    if options.file is not None:
        return
    if len(options.log) < 2:
        raise InputError("A SCENARIO file is needed, as in: replay site.json --log log.csv")
    options.file = options.log.pop()


def _replay(site: logs.Site, scheduler: Scheduler, settings: _Settings) -> _Replay:
    """Run the readings in order if that was asked for and the log allows it, and else shuffled."""
    scenario = site.scenario
    recording = site.recording
    if recording is None:
        return _replay_shuffled(site, scenario, scheduler, settings, [_SHUFFLED_CAVEAT])

    knowledge = recording.read_as(settings.lost).knowledge(settings.delay)
    as_logged = replace(scenario, knowledge=knowledge)
    caveats = [recording.facts.summary]
    if as_logged.knowledge != scenario.knowledge:
        caveats.append(
            f"The prediction is for ρ = {scenario.knowledge:g}, but at this delay the log has "
            f"ρ = {as_logged.knowledge:g}. To predict with that, give it as --knowledge."
        )
    aligned = recording.facts.aligned
    if not aligned and not recording.has_gaps:
        return _replay_shuffled(site, as_logged, scheduler, settings, caveats)

    def run_with(lost: str) -> Estimate:
        readings, _ = recording.in_order(settings.delay, lost, settings.seed)
        return run_in_order(scenario, scheduler, readings, settings.ranking, settings.seed)

    if settings.slots is not None:
        caveats.append("The log sets the number of slots, so --slots is not used.")
    if recording.has_gaps and settings.lost is None:
        by_chance = run_with("chance")
        caveats.append(
            f"Lost readings are taken to be {MEANINGS['weak']}. If they were {MEANINGS['chance']}, "
            f"the total energy is {formatting.power(by_chance.total_energy)} and the sum rate "
            f"{formatting.rate(by_chance.sum_rate)}. Say which with --lost."
        )
    manner = "in order" if aligned else "drawn at random"
    if settings.delay:
        manner += f" and measured {formatting.slots(settings.delay)} before"
    return _Replay(
        estimate=run_with(settings.lost or "weak"),
        in_order=aligned,
        manner=manner,
        knowledge=as_logged.knowledge,
        caveats=caveats,
    )


def _replay_shuffled(
    site: logs.Site,
    scenario: Scenario,
    scheduler: Scheduler,
    settings: _Settings,
    caveats: list[str],
) -> _Replay:
    """Draw slots from the site's readings, and measure them with the ρ of ``scenario``."""
    gains = [site.log.gains[user] for user in site.users]
    slots = int(SLOTS.default) if settings.slots is None else settings.slots
    return _Replay(
        estimate=run_shuffled(scenario, scheduler, gains, slots, settings.ranking, settings.seed),
        in_order=False,
        manner="shuffled",
        knowledge=scenario.knowledge,
        caveats=caveats,
    )


def _columns(scenario: Scenario, check: ModelAccuracy) -> dict[str, Any]:
    return {
        "user": scenario.labels,
        "rate (bit/use)": check.replayed.rates,
        "predicted rate": check.predicted.rates,
        "energy (W)": check.replayed.energies,
        "predicted energy": check.predicted.energies,
        "access": check.replayed.access,
        "predicted access": check.predicted.access,
    }


def _record(
    site: logs.Site, settings: _Settings, replay: _Replay, check: ModelAccuracy
) -> dict[str, Any]:
    """Return what the JSON holds beyond each user's values."""
    return {
        "rate_errors": replay.estimate.rate_errors,
        "energy_errors": replay.estimate.energy_errors,
        "slots": replay.estimate.slots,
        "in_order": replay.in_order,
        "delay": settings.delay,
        "interval_s": site.recording.facts.interval_s if site.recording else None,
        "knowledge": replay.knowledge,
        "lost": settings.lost,
        "heard": site.recording.heard_shares if site.recording else None,
        "seed": settings.seed,
        "ranking": check.ranking,
        "predicted": {
            "rates": check.predicted.rates,
            "energies": check.predicted.energies,
            "access": check.predicted.access,
        },
        "worst_rate": vars(check.rate),
        "worst_energy": vars(check.energy),
        "message": check.message,
    }
