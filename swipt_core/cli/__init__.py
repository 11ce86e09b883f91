"""The headless ``swipt`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from .. import __version__
from ..common.errors import ClosedFormError, InputError
from . import evaluate, fit, replay, report, sets, simulate, sweep
from .output import FORMATS, show

# Each module has a `SUMMARY`, a function `declare` that adds its flags to a parser, and a function
# `run` that turns the parsed options into a `CommandOutput`.
_COMMANDS = {
    "evaluate": evaluate,
    "simulate": simulate,
    "sets": sets,
    "sweep": sweep,
    "fit": fit,
    "replay": replay,
    "report": report,
}

_EPILOG = """examples:
  swipt evaluate --fading rice:6 --scheduler order-et:1,2 --format json
  swipt evaluate --users users.csv --fading nakagami:3 --scheduler nsnr:2
  swipt evaluate --n 3 --fading rice:10,rayleigh,nakagami:2 --scheduler nsnr:1
  swipt simulate scenario.json --slots 1e7 --seed 1
  swipt sets --n 12 --min-total-energy 360e-6
  swipt sweep --over p --values 0.01:10:31:log --scheduler snr:2 --scheduler order-et:1,3
  swipt fit log.csv --tx-dbm 0 --save scenario.json
  swipt replay scenario.json --log log.csv --tx-dbm 0 --scheduler nsnr:1 --in-order --delay 1
  swipt report scenario.json --log log.csv --tx-dbm 0 --delay 1 --min-total-energy 49e-6 --pdf a.pdf

exit codes: 0 done, 1 the requirement is not met, 2 bad input, 130 interrupted"""

# A shell reports a process that a signal has ended as 128 plus the signal's number.
_EXIT_INTERRUPTED = 130  # SIGINT
_EXIT_BROKEN_PIPE = 141  # SIGPIPE
# As argparse exits for a flag that it refuses.
_EXIT_BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that ``arguments`` or the command line name, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if arguments is None:
        arguments = sys.argv[1:]
    options = _parser().parse_args(_attach_negative_values(arguments))
    try:
        output = options.run(options)
        show(output, options.format)
    except InputError as error:
        message = str(error)
        if isinstance(error, ClosedFormError):
            message = f"No closed form: {error.reason}. Use --method exact."
        print(f"swipt {options.command}: error: {message}", file=sys.stderr)
        return _EXIT_BAD_INPUT
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python's last flush must not fail on the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_BROKEN_PIPE
    return output.exit_code


def _parser() -> argparse.ArgumentParser:
    """Build the parser, with a subparser for each command."""
    parser = argparse.ArgumentParser(
        "swipt",
        description="Rate and harvested energy of multi-user SWIPT schedulers.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        examples = [line for line in _EPILOG.splitlines() if line.startswith(f"  swipt {name}")]
        command = subparsers.add_parser(
            name,
            help=module.SUMMARY,
            description=module.SUMMARY,
            epilog="\n".join(["examples:", *examples]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or a new flag could break a script that abbreviates an old one
        )
        command.add_argument("--format", choices=FORMATS, default="table", help="default: table")
        module.declare(command)
        command.set_defaults(run=module.run)
    return parser


def _attach_negative_values(arguments: Sequence[str]) -> list[str]:
    """Attach values such as -50dB,-47dB to their flag, or argparse takes them for flags."""
    words: list[str] = []
    for word in arguments:
        previous = words[-1] if words else ""
        is_negative = word.startswith("-") and word[1:2].isdigit()
        follows_bare_flag = previous.startswith("--") and "=" not in previous
        if is_negative and follows_bare_flag:
            words[-1] = f"{previous}={word}"
        else:
            words.append(word)
    return words
