"""The command ``fit``."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.parameters import to_db
from ..files.scenario_files import save_scenario
from ..reporting.command_output import BY_PERCENTILE, CommandOutput
from ..site.fit_log import LogFit
from ..site.likelihood import ChannelFit, Fit, fit_channel
from . import logs, reading

_LAWS = {"common": False, "per-user": True}

#: For ``--help``.
SUMMARY = "Mean gains and fading laws from a log: one law for all users, and one for each."


def declare(parser: ArgumentParser) -> None:
    parser.add_argument("log", nargs="+", metavar="LOG", help=logs.LOG_HELP)
    parser.add_argument("--save", metavar="FILE", help="write a scenario with the recommended fit")
    parser.add_argument("--laws", choices=_LAWS, help="save this fit, whichever is recommended")
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    if options.laws and not options.save:
        raise InputError("--laws says which fit to save, so it needs --save.")
    log = reading.read_log(options)
    channel = fit_channel(log.names, log.gains)
    for warning in channel.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    result = replace(LogFit.of(log, channel), per_user=_LAWS.get(options.laws, channel.per_user))
    counts = [len(gains) for gains in log.gains]
    columns = {
        "user": log.names,
        "samples": counts,
        "mean gain": channel.mean_gains,
        "mean gain (dB)": list(map(to_db, channel.mean_gains)),
        "own law": list(map(_law, channel.own)),
    }
    record = {
        "names": log.names,
        "mean_gains": channel.mean_gains,
        "fits": {fit.fading.key: _scores(fit) for fit in channel.fits},
        "best": channel.fits[0].fading.key,
        "user_fits": [{"model": fit.fading.key, **_scores(fit)} for fit in channel.own],
        "recommended": "per-user" if channel.per_user else "common",
        "samples": counts,
        "left_out": log.left_out,
        "warnings": channel.warnings,
    }
    summary = _comparison(channel)
    if options.save:
        save_scenario(options.save, result.scenario)
        laws = "a law for each user" if result.per_user else "one law for all users"
        summary.append(f"Saved {options.save} with {laws}.")
    return CommandOutput(columns, record, summary, caveats=[BY_PERCENTILE] * result.per_user)


def _law(fit: Fit) -> str:
    return fit.fading.key + ("" if fit.shape is None else f":{fit.shape:.4g}")


def _scores(fit: Fit) -> dict[str, Any]:
    return {"shape": fit.shape, "log_likelihood": fit.log_likelihood, "aic": fit.aic}


def _comparison(channel: ChannelFit) -> list[str]:
    best = channel.fits[0]
    ranking = [
        f"{rank}. {_law(fit)}  (AIC {fit.aic - best.aic:+.1f})"
        for rank, fit in enumerate(channel.fits, 1)
    ]
    if len(channel.own) == 1:
        return [*ranking, "A single link gives a fit, but no scenario."]
    advice = "a law for each user" if channel.per_user else f"one law for all users, {_law(best)}"
    return [
        "One law for all users:",
        *ranking,
        f"A law for each user, as in the table: AIC {channel.own_aic - best.aic:+.1f}",
        f"Recommended: {advice}.",
    ]
