"""Checks of a page by axe-core."""

from axe_playwright_python.sync_playwright import Axe


def serious(page):
    """Return the serious and critical violations, each with its first element and its remedy."""
    violations = Axe().run(page).response["violations"]
    return [
        (
            violation["id"],
            violation["nodes"][0]["html"][:200],
            violation["nodes"][0]["failureSummary"],
        )
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
