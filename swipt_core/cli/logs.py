"""The commands that read a log of received power."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..files.answers import LOG_ANSWERS
from ..files.logs import TX_DBM
from ..files.scenarios import read_scenario, save_scenario
from ..fitting import ChannelFit, Fit, fit_channel
from ..parameters import to_db
from ..reports import BY_PERCENTILE, Report, per_user, tell_waits
from ..simulation.replay import RANKINGS
from ..simulation.run import SEED, SLOTS
from ..site.check import check_prediction, match_users
from ..site.fit import LogFit
from . import flags, reading, scenario_flags

_LOG_HELP = "log of received power: files, a folder or a zip"
_LAWS = {"common": False, "per-user": True}


def _declare_reading(parser: ArgumentParser) -> None:
    text = f"{TX_DBM.label}, in dBm; only arrays of gains do without"
    parser.add_argument("--tx-dbm", metavar="X", help=text)
    reading.add_answers(group := parser.add_argument_group("reading the log"), LOG_ANSWERS)
    reading.add_answers_by_file(group)


def declare_fit(parser: ArgumentParser) -> None:
    parser.add_argument("log", nargs="+", metavar="LOG", help=_LOG_HELP)
    parser.add_argument("--save", metavar="FILE", help="write a scenario with the recommended fit")
    parser.add_argument("--laws", choices=_LAWS, help="save this fit, whichever is recommended")
    _declare_reading(parser)


def fit(options: Namespace) -> Report:
    """Mean gains and fading laws from a log: one law for all users, and one for each."""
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
    return Report(columns, record, summary, caveats=[BY_PERCENTILE] * result.per_user)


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


def declare_replay(parser: ArgumentParser) -> None:
    text = "scenario file, as `fit --save` writes"
    parser.add_argument("file", nargs="?", metavar="SCENARIO", help=text)
    parser.add_argument("--log", required=True, nargs="+", metavar="LOG", help=_LOG_HELP)
    scenario_flags.declare_scheduler(parser)
    text = "how N-SNR and Order ET rank users (default: percentile if their laws differ, else mean)"
    parser.add_argument("--ranking", choices=RANKINGS, help=text)
    flags.add_parameters(parser, (SLOTS, SEED))
    _declare_reading(parser)


def replay(options: Namespace) -> Report:
    """Run the scheduler on a log's own readings, and say how far off the prediction is."""
    given = flags.given(options, (SLOTS, SEED))
    slots, seed = (given.get(p.name, p.default) for p in (SLOTS, SEED))
    if options.file is None:  # it may stand last, where --log has taken it for one of its files
        if len(options.log) < 2:
            raise InputError("A SCENARIO file is needed, as in: replay site.json --log log.csv")
        options.file = options.log.pop()
    # The reading flags describe the log, not the scenario file.
    saved = reading.read(options.file, read_scenario, Namespace())
    scenario = saved.scenario
    scheduler = scenario_flags.scheduler_for(scenario, saved, options)
    log = reading.read_log(options, scenario.labels)
    gains, notes = match_users(scenario, log.names, log.gains)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    check = check_prediction(scenario, scheduler, gains, slots, options.ranking, seed)
    predicted, replayed = check.predicted, check.replayed
    report = per_user(scenario, scheduler, replayed)
    report.columns = {
        "user": scenario.labels,
        "rate (bit/use)": replayed.rates,
        "predicted rate": predicted.rates,
        "energy (W)": replayed.energies,
        "predicted energy": predicted.energies,
        "access": replayed.access,
        "predicted access": predicted.access,
    }
    tell_waits(report, replayed)
    report.record.update(
        rate_errors=replayed.rate_errors,
        energy_errors=replayed.energy_errors,
        slots=slots,
        seed=seed,
        ranking=check.ranking,
        predicted={name: getattr(predicted, name) for name in ("rates", "energies", "access")},
        worst_rate=vars(check.rate),
        worst_energy=vars(check.energy),
        message=check.message,
    )
    report.caveats.append(check.message)
    return report
