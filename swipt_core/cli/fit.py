"""The command ``fit``."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.parameters import to_db
from ..files.logs import SignalLog
from ..files.scenario_files import save_scenario
from ..reporting.command_output import PERCENTILE_CAVEAT, CommandOutput
from ..site.fit_log import LogFit, fit_recorded
from ..site.likelihood import Fit, GainsFit
from . import logs, reading

SUMMARY = "Mean gains and fading laws from a log: one law for all users, and one for each."


def declare(parser: ArgumentParser) -> None:
    parser.add_argument("log", nargs="+", metavar="LOG", help=logs.LOG_HELP)
    parser.add_argument("--save", metavar="FILE", help="write a scenario with the recommended fit")
    parser.add_argument(
        "--laws", choices=("common", "per-user"), help="save this fit, whichever is recommended"
    )
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    """Fit the log, compare the fits, and carry out ``--save``."""
    if options.laws and not options.save:
        raise InputError("--laws says which fit to save, so it needs --save.")
    log = reading.read_log(options)
    channel, recording = fit_recorded(log)
    for warning in channel.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    chosen = LogFit.of(log, channel)
    if options.laws:
        chosen = replace(chosen, per_user=options.laws == "per-user")

    output = CommandOutput(
        columns=_columns(log, channel),
        record=_record(log, channel) | {"heard": recording.heard_shares},
        summary=_compare_fits(channel),
    )
    if chosen.per_user:
        output.caveats.append(PERCENTILE_CAVEAT)
    if options.save:
        save_scenario(options.save, chosen.scenario)
        laws = "a law for each user" if chosen.per_user else "one law for all users"
        output.summary.append(f"Saved {options.save} with {laws}.")
    return output


def _columns(log: SignalLog, channel: GainsFit) -> dict[str, Any]:
    return {
        "user": log.names,
        "samples": [len(gains) for gains in log.gains],
        "mean gain": channel.mean_gains,
        "mean gain (dB)": [to_db(gain) for gain in channel.mean_gains],
        "own law": [_law_spec(fit) for fit in channel.user_fits],
    }


def _record(log: SignalLog, channel: GainsFit) -> dict[str, Any]:
    return {
        "names": log.names,
        "mean_gains": channel.mean_gains,
        "fits": {fit.fading.key: _fit_record(fit) for fit in channel.fits},
        "best": channel.fits[0].fading.key,
        "user_fits": [{"model": fit.fading.key, **_fit_record(fit)} for fit in channel.user_fits],
        "recommended": "per-user" if channel.per_user else "common",
        "samples": [len(gains) for gains in log.gains],
        "left_out": log.left_out,
        "warnings": channel.warnings,
    }


def _fit_record(fit: Fit) -> dict[str, Any]:
    return {"shape": fit.shape, "log_likelihood": fit.log_likelihood, "aic": fit.aic}


def _law_spec(fit: Fit) -> str:
    """Write a fitted law as ``--fading`` takes it, such as "rice:6.021"."""
    if fit.shape is None:
        return fit.fading.key
    return f"{fit.fading.key}:{fit.shape:.4g}"


def _compare_fits(channel: GainsFit) -> list[str]:
    """Rank the laws by Akaike's criterion, relative to the best common one, and recommend a fit."""
    best = channel.fits[0]
    ranking = [
        f"{rank}. {_law_spec(fit)}  (AIC {fit.aic - best.aic:+.1f})"
        for rank, fit in enumerate(channel.fits, 1)
    ]
    if len(channel.user_fits) == 1:
        return [*ranking, "A single link gives a fit, but no scenario."]
    if channel.per_user:
        recommended = "a law for each user"
    else:
        recommended = f"one law for all users, {_law_spec(best)}"
    return [
        "One law for all users:",
        *ranking,
        f"A law for each user, as in the table: AIC {channel.per_user_aic - best.aic:+.1f}",
        f"Recommended: {recommended}.",
    ]
