"""An imported log: the fading laws that fit it, and the offers to apply them."""

from collections.abc import Sequence
from typing import NamedTuple

from swipt_core.common import formatting
from swipt_core.common.errors import first_few
from swipt_core.common.parameters import to_db
from swipt_core.files.containers.bundles import File
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import SignalLog, read_logs
from swipt_core.models.fading.base import Fading
from swipt_core.reporting import naming
from swipt_core.reporting.site_report.terms import heard
from swipt_core.site.fit_log import fit_recorded
from swipt_core.site.likelihood import GainsFit
from swipt_core.site.recording import Recording

from ..figures import fits
from ..state.fields import write_values
from ..state.view_state import fading_values
from .found import Found, LawRow, Offer
from .log_readings import fingerprint, for_the_browser

_NOT_WORTH_IT = "A law for each user fits a little better, but the users' shapes hardly differ."
_SINGLE_LINK = "This is the log of a single link. It gives a fit, but scheduling needs 2 users."
# No log pins the shape of a law down to more significant digits.
_SHAPE_DIGITS = 4
# A report names so many of a log's files.
_MOST_NAMED_FILES = 2


class _Candidate(NamedTuple):
    """One way to model the users' fading."""

    #: It follows "Apply" in the label of its button.
    name: str
    #: With its shape, for the table of laws.
    title: str
    #: Akaike's criterion, of which less is better.
    aic: float
    #: One law for all users, or one for each.
    fading: Fading | list[Fading]


def read_and_fit(files: Sequence[File], decisions: Decisions) -> Found:
    """Read a log and fit it. With several users, offer each fit, and keep the readings too."""
    log = read_logs(files, decisions)
    file_names = [file.name for file in files if file.name]
    source = first_few(file_names, _MOST_NAMED_FILES) if file_names else "imported"
    channel, recording = fit_recorded(log, source)
    if len(log.names) > 1:
        return _several_users(log, channel, recording)
    return _single_link(log, channel)


def _single_link(log: SignalLog, channel: GainsFit) -> Found:
    """Show the fits of one link. They cannot be applied, since that would be no scenario."""
    figures = {"fit": fits.pooled(channel)}
    candidates = _common_laws(channel)
    return Found(
        warnings=[*channel.warnings, _SINGLE_LINK],
        laws=_law_rows(candidates, offers=[None] * len(candidates)),
        table=_user_table(log, channel),
        figures=figures,
    )


def _several_users(log: SignalLog, channel: GainsFit, recording: Recording) -> Found:
    """Offer each common law and a law for each user, with the recommended fit first."""
    figures = {"fit": fits.pooled(channel), "own-fits": fits.per_user(log.names, channel)}
    common = _common_laws(channel)
    per_user = _Candidate(
        name="a law for each user",
        title="A law for each user",
        aic=channel.per_user_aic,
        fading=[_rounded(law) for law in channel.laws],
    )
    candidates = [per_user, *common] if channel.per_user else [*common, per_user]
    recommended = candidates[0]

    log_id = fingerprint(recording)
    for_the_report = for_the_browser(recording, _site_edit(log, log_id, channel, recommended))
    offers = [
        (f"Apply {candidate.name}", "merge", _site_edit(log, log_id, channel, candidate))
        for candidate in candidates
    ]
    return Found(
        warnings=channel.warnings,
        summary=f"{recording.facts.summary} {heard(recording.heard_shares)}",
        laws=_law_rows(candidates, offers),
        remark=_NOT_WORTH_IT if per_user.aic < recommended.aic else "",
        table=_user_table(log, channel),
        figures=figures,
        log=for_the_report,
    )


def _common_laws(channel: GainsFit) -> list[_Candidate]:
    """Return each model's fit of one law to all users, best first."""
    candidates = []
    for fit in channel.fits:
        law = _rounded(fit.fading)
        candidates.append(
            _Candidate(name=law.label, title=naming.model_name(law), aic=fit.aic, fading=law)
        )
    return candidates


def _rounded(law: Fading) -> Fading:
    """Return a fitted law without the digits of its shape that mean nothing."""
    values = [getattr(law, parameter.name) for parameter in law.parameters]
    rounded = [float(f"{value:.{_SHAPE_DIGITS}g}") for value in values]
    return type(law)(*rounded)


def _site_edit(log: SignalLog, log_id: str, channel: GainsFit, candidate: _Candidate) -> str:
    """Return the text of the edit that sets the log's users, with a candidate's fading."""
    users = {
        "profile": "custom",
        "gains": channel.mean_gains,
        "n": len(log.names),
        "names": log.names,
        "log": log_id,
    }
    return write_values(users | fading_values(candidate.fading))


def _law_rows(candidates: Sequence[_Candidate], offers: Sequence[Offer | None]) -> list[LawRow]:
    """Return a row for each candidate, with its misfit relative to the first, the recommended."""
    recommended = candidates[0]
    rows = []
    for candidate, offer in zip(candidates, offers, strict=True):
        title = candidate.title
        if candidate is recommended:
            title += " (recommended)"
        misfit = f"{candidate.aic - recommended.aic:.1f}".replace("-", "−")
        rows.append((title, misfit, offer))
    return rows


def _user_table(log: SignalLog, channel: GainsFit) -> list[list[str]]:
    """Return the headers, and a row for each user of the log."""
    rows = [["User", "Readings", "Mean gain (dB)", "Its own best law"]]
    users = zip(log.names, log.gains, channel.mean_gains, channel.laws, strict=True)
    for name, gains, mean_gain, law in users:
        mean_gain_db = formatting.number(to_db(mean_gain))
        rows.append([name, f"{len(gains):,}", mean_gain_db, naming.model_name(law)])
    return rows
