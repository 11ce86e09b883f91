"""The command ``replay``."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..common import formatting
from ..common.errors import InputError
from ..files.scenario_files import read_scenario
from ..models.scenario import KNOWLEDGE
from ..reporting.command_output import CommandOutput, per_user, tell_waits
from ..simulation.replay import DELAY, RANKINGS, run_in_order, run_shuffled
from ..simulation.run import SEED, SLOTS
from ..site.model_accuracy import check_prediction
from . import flags, logs, reading, scenario_flags

_SHUFFLED = (
    "The readings were shuffled: drawn at random, which hides how they depend on each other in "
    "time. For the true waits, give --in-order, and --delay for the age of a measurement."
)

#: For ``--help``.
SUMMARY = "Run the scheduler on a log's own readings, and say how far off the prediction is."


def declare(parser: ArgumentParser) -> None:
    text = "scenario file, as `fit --save` writes"
    parser.add_argument("file", nargs="?", metavar="SCENARIO", help=text)
    parser.add_argument("--log", required=True, nargs="+", metavar="LOG", help=logs.LOG_HELP)
    scenario_flags.declare_scheduler(parser)
    text = "how N-SNR and Order ET rank users (default: percentile if their laws differ, else mean)"
    parser.add_argument("--ranking", choices=RANKINGS, help=text)
    text = "run the readings in the log's own order (default: shuffled, which hides long waits)"
    parser.add_argument("--in-order", action="store_true", help=text)
    flags.add_parameters(parser, (DELAY, SLOTS, SEED))
    flags.add_parameters(parser, (KNOWLEDGE,), defaults=False)
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    given = flags.given(options, (DELAY, SLOTS, SEED))
    delay, slots, seed = (given.get(p.name, p.check(p.default)) for p in (DELAY, SLOTS, SEED))
    if options.file is None:  # it may stand last, where --log has taken it for one of its files
        if len(options.log) < 2:
            raise InputError("A SCENARIO file is needed, as in: replay site.json --log log.csv")
        options.file = options.log.pop()
    # The reading flags describe the log, not the scenario file.
    saved = reading.read(options.file, read_scenario, Namespace())
    scenario = replace(saved.scenario, **flags.given(options, (KNOWLEDGE,)))
    scheduler = scenario_flags.scheduler_for(scenario, saved, options)
    site = logs.load_site(options, scenario, in_order=options.in_order or delay > 0)
    recording, remarks, assumed = site.recording, [], scenario
    if recording:
        remarks.append(recording.facts.summary)
        assumed = replace(scenario, knowledge=recording.knowledge(delay))
    if assumed.knowledge != scenario.knowledge:
        remarks.append(
            f"The prediction is for ρ = {scenario.knowledge:g}, but at this delay the log has "
            f"ρ = {assumed.knowledge:g}. To predict with that, give it as --knowledge."
        )
    if in_order := bool(recording and recording.facts.aligned):
        assert recording
        if "slots" in given:
            remarks.append("In order, the log sets the number of slots, so --slots is not used.")
        order, _ = recording.in_order(delay)
        replayed = run_in_order(scenario, scheduler, order, options.ranking, seed)
        how = f"in order and measured {formatting.slots(delay)} before" if delay else "in order"
    else:
        gains, how = [site.log.gains[user] for user in site.users], "shuffled"
        replayed = run_shuffled(assumed, scheduler, gains, slots, options.ranking, seed)
        remarks += [] if recording else [_SHUFFLED]
    check = check_prediction(scenario, scheduler, replayed, options.ranking, how)
    predicted = check.predicted
    output = per_user(scenario, scheduler, replayed)
    output.columns = {
        "user": scenario.labels,
        "rate (bit/use)": replayed.rates,
        "predicted rate": predicted.rates,
        "energy (W)": replayed.energies,
        "predicted energy": predicted.energies,
        "access": replayed.access,
        "predicted access": predicted.access,
    }
    tell_waits(output, replayed)
    output.record.update(
        rate_errors=replayed.rate_errors,
        energy_errors=replayed.energy_errors,
        slots=replayed.slots,
        in_order=in_order,
        delay=delay,
        interval_s=recording and recording.facts.interval_s,
        knowledge=assumed.knowledge,
        seed=seed,
        ranking=check.ranking,
        predicted={name: getattr(predicted, name) for name in ("rates", "energies", "access")},
        worst_rate=vars(check.rate),
        worst_energy=vars(check.energy),
        message=check.message,
    )
    output.caveats += [check.message, *remarks]
    return output
