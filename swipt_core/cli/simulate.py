"""The command ``simulate``."""

from argparse import ArgumentParser, Namespace

from ..reporting.command_output import CommandOutput, per_user, tell_ranking, tell_waits
from ..simulation.run import BETA, SEED, SLOTS, Run, rule_of
from . import flags, scenario_flags

#: For ``--help``.
SUMMARY = "The same by slot-by-slot simulation, with standard errors."


def declare(parser: ArgumentParser) -> None:
    scenario_flags.declare(parser)
    flags.add_parameters(parser, (SLOTS, SEED))
    flags.add_parameters(parser, (BETA,), defaults=False)
    parser.add_argument("--no-progress", action="store_true", help="show no progress bar")


def run(options: Namespace) -> CommandOutput:
    settings = flags.given(options, (SLOTS, SEED, BETA))
    slots = settings.pop("slots", SLOTS.default)
    scenario, scheduler = scenario_flags.build(options)
    simulation = Run(scenario, rule_of(scenario, scheduler), **settings)
    simulation.advance(slots, progress=not options.no_progress)
    result = simulation.estimate()
    output = per_user(scenario, scheduler, result)
    errors = {"rate_errors": result.rate_errors, "energy_errors": result.energy_errors}
    output.columns.update(
        zip(("rate error (bit/use)", "energy error (W)"), errors.values(), strict=True)
    )
    tell_waits(output, result)
    output.record.update(errors, slots=slots, seed=settings.get("seed", SEED.default))
    output.summary.append(f"{slots:,} slots. Errors are standard errors.")
    return tell_ranking(output, scenario, scheduler)
