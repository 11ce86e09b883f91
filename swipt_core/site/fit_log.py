"""The public `fit_log`: from the files of a log to a scenario.

It takes paths and answers, has the files read, and returns the fit with names and notes. The
statistics are all in `likelihood`, which knows nothing of files.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.parameters import as_list, choose
from ..files.answers import FILE_ANSWERS, LOG_ANSWERS, TABLE_ANSWERS
from ..files.containers.bundles import MOST_FILES
from ..files.containers.paths import AnyPath, read_files
from ..files.decisions import Decisions
from ..files.logs import TX_DBM, SignalLog, read_logs
from ..files.plain_layouts import LOG, offering
from ..models.fading.base import Fading
from ..models.scenario import Scenario
from . import doubts
from .likelihood import GainsFit, fit_gains
from .recording import Recording


@dataclass(frozen=True, eq=False)
class LogFit:
    """A log, fitted by maximum likelihood with one law for all users and with a law for each.

    `fit_log` makes one.

    Attributes
    ----------
    scenario : Scenario
        The users with the recommended fading, and the default link and harvester. For the other
        fit, use ``dataclasses.replace(fit.scenario, fading=fit.common)``.
    names : tuple of str
        The users.
    gains : tuple of ndarray
        Each user's readings as linear power gains, as `replay` takes them with ``slots``.
    mean_gains : tuple of float
        Their means, linear.
    common : Fading
        The best law for all users.
    laws : tuple of Fading
        The best law for each user.
    per_user : bool
        Whether the data call for ``laws`` rather than ``common``.
    notes, warnings : tuple of str
        How the file was read, and what makes the fit doubtful. Nothing is printed, so read these.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Rice
    >>> laws = Rice(9), Rayleigh()
    >>> LogFit(("A", "B"), (), (1e-5, 2e-5), Rice(2), laws, True, (), ()).scenario.fading == laws
    True
    """

    names: tuple[str, ...]
    gains: tuple[Floats, ...] = field(repr=False)
    mean_gains: tuple[float, ...]
    common: Fading
    laws: tuple[Fading, ...]
    per_user: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, log: SignalLog, channel: GainsFit, notes: Iterable[str] = ()) -> "LogFit":
        """Combine a log that was read with the fit of its gains."""
        return cls(
            names=log.names,
            gains=log.gains,
            mean_gains=channel.mean_gains,
            common=channel.fits[0].fading,
            laws=channel.laws,
            per_user=channel.per_user,
            notes=tuple(notes),
            warnings=tuple(channel.warnings),
        )

    @property
    def scenario(self) -> Scenario:
        """The users with the recommended fading, and the default link and harvester."""
        if len(self.names) < 2:
            raise InputError(
                "The log holds a single link. That gives a fit, but no scenario: scheduling "
                "needs at least 2 users."
            )
        fading = self.laws if self.per_user else self.common
        return Scenario(self.mean_gains, fading, names=self.names)


def fit_log(
    path: AnyPath | Iterable[AnyPath],
    tx_dbm: float | None = None,
    for_file: Mapping[str, Mapping[str, object]] | None = None,
    **answers: object,
) -> LogFit:
    """Read a log of received power that was sent at ``tx_dbm``, and fit it as ``swipt fit`` does.

    Parameters
    ----------
    path : str or path, or a list of them
        The log: a file, a folder or a zip. Where several files do not name their users, the
        file names do.
    tx_dbm : float
        The transmit power while it was recorded, in dBm. Only arrays of gains do without.
    for_file : dict, optional
        Answers for one file and those like it, as in ``{"b.csv": {"value_column": 3}}``.
    **answers
        The reading flags of ``swipt fit`` as keywords, such as ``user_column="Node"`` or
        ``columns=[1, 2, 3]``.

    Returns
    -------
    LogFit
        The users' readings and mean gains, both linear, the fitted laws, and a scenario.

    Raises
    ------
    InputError
        If the file can be read in more than one way. It names the answer to give.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "log.csv").write_text("Door,Desk\\n-50,-61\\n-53,-60\\n-48,-64\\n")
    ...     fit = fit_log(Path(folder, "log.csv"), tx_dbm=0, unit="dbm")
    >>> fit.scenario.names, len(fit.gains[0]), fit.per_user
    (('Door', 'Desk'), 3, False)
    """
    given = _as_answers(answers, LOG_ANSWERS | TABLE_ANSWERS)
    for file, file_answers in (for_file or {}).items():
        for key, text in _as_answers(file_answers, FILE_ANSWERS).items():
            given[f"{key}@{file}"] = text
    if tx_dbm is not None:
        given[TX_DBM.key] = repr(TX_DBM.check(tx_dbm))
    is_several = isinstance(path, Iterable) and not isinstance(path, str | bytes)
    paths = as_list("path", path if is_several else [path], 1, MOST_FILES)
    decisions = Decisions(given)
    with offering(LOG, decisions, paths):
        log = read_files(paths, read_logs, decisions)
    notes = [f"{decisions.summary()}.", *decisions.notes]
    channel, _ = fit_recorded(log)
    return LogFit.of(log, channel, notes)


def fit_recorded(log: SignalLog, source: str = "") -> tuple[GainsFit, Recording]:
    """Return a log's fit with all its warnings, and the recording that shows its lost readings.

    ``source`` names the log's files, for a report.
    """
    channel = fit_gains(log.names, log.gains)
    recording = Recording.of(log, range(len(log.names)), source)
    laws = channel.recommended_laws
    warnings = doubts.about_fit(log.names, log.gains, laws, recording.heard_shares)
    return replace(channel, warnings=[*warnings, *channel.warnings]), recording


def _as_answers(answers: Mapping[str, object], known: Mapping[str, str]) -> dict[str, str]:
    """Return the keywords' values as the text of flags. Raise at a keyword that is not known."""
    for key in answers:
        choose("A keyword of fit_log", key, known)
    return {key: _as_text(value) for key, value in answers.items() if value is not None}


def _as_text(answer: object) -> str:
    """Return an answer as a flag would give it. A list has commas, so its items lose their own."""
    if isinstance(answer, Iterable) and not isinstance(answer, str):
        return ",".join(str(item).replace(",", ";") for item in answer)
    return str(answer)
