"""Checks of a page by axe-core."""

from axe_playwright_python.base import AXE_SCRIPT

# The report is cut down in the page, since the whole of it is slow to hand over.
_SERIOUS = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"], selectors: false });
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => [id, nodes[0].html.slice(0, 200), nodes[0].failureSummary]);
}"""


def serious(page):
    """Return the serious and critical violations, each with its first element and its remedy."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_SERIOUS)
