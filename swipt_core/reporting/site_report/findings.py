"""What the parts of a report ask about an outcome's findings."""

from ...site.outcomes import Finding, Outcome


def has_requirement(outcome: Outcome) -> bool:
    """Return whether any quantity has a bound. Without one, the verdict "met" says nothing."""
    return any(finding.verdict for finding in outcome.findings)


def tightest_finding(outcome: Outcome) -> Finding:
    """Return the finding that has least to spare, or the total energy if nothing is required."""
    total_energy = outcome.findings[0]
    bounded = [finding for finding in outcome.findings if finding.bound]
    return min(bounded, key=_share_of_bound, default=total_energy)


def _share_of_bound(finding: Finding) -> float:
    """Divide the lower end of the interval, or without a log the prediction, by the bound."""
    assert finding.bound
    assured = finding.interval.low if finding.interval else finding.predicted
    return assured / finding.bound
