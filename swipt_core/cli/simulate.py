"""The command ``simulate``."""

from argparse import ArgumentParser, Namespace

from ..reporting.command_output import CommandOutput, add_ranking, add_waits, per_user
from ..simulation.run import BETA, SEED, SLOTS, Run, rule_of
from . import flags, scenario_flags

SUMMARY = "The same by slot-by-slot simulation, with standard errors."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    flags.add_parameters(parser, (SLOTS, SEED))
    flags.add_parameters(parser, (BETA,), show_defaults=False)
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")


def run(options: Namespace) -> CommandOutput:
    """Simulate the scheduler, and return each user's values with their errors and waits."""
    settings = flags.given(options, (SLOTS, SEED, BETA))
    slots = settings.pop("slots", SLOTS.default)
    scenario, scheduler = scenario_flags.build(options)
    simulation = Run(scenario, rule_of(scenario, scheduler), **settings)
    simulation.advance(slots, progress=not options.no_progress)
    estimate = simulation.estimate()

    output = per_user(scenario, scheduler, estimate)
    output.columns["rate error (bit/use)"] = estimate.rate_errors
    output.columns["energy error (W)"] = estimate.energy_errors
    add_waits(output, estimate)
    output.record |= {
        "rate_errors": estimate.rate_errors,
        "energy_errors": estimate.energy_errors,
        "slots": slots,
        "seed": settings.get("seed", SEED.default),
    }
    output.summary.append(f"{slots:,} slots. Errors are standard errors.")
    add_ranking(output, scenario, scheduler)
    return output
