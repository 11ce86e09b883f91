// Loads the page again if a part of it fails to arrive before it is first drawn.
// This script is inlined, so that it runs even if no other file loads.
{
  const SANDBOXED =
    "This page cannot run in this frame. Add allow-same-origin to the frame's sandbox attribute.";
  const RETRYING = "A part of the page could not be loaded. Trying again…";
  /** The pause before a reload doubles with each try, up to the longest. */
  const FIRST_PAUSE_MS = 1000;
  const LONGEST_PAUSE_MS = 15_000;
  const CHECK_EVERY_MS = 500;

  const root = document.documentElement;
  let hasFailed = false;

  /** Say that a part is missing, and reload. Once the page is drawn, leave that to the visitor. */
  const fail = () => {
    if (root.hasAttribute("data-ready") || hasFailed) {
      dispatchEvent(new Event("latefailure"));
      return;
    }
    hasFailed = true;
    const isSandboxed = origin === "null";
    const note = document.createElement("p");
    note.className = "failed-to-load";
    note.role = "alert";
    note.textContent = isSandboxed ? SANDBOXED : RETRYING;
    root.append(note);
    if (isSandboxed) return; // no new try would help

    const earlierTries = history.state?.tries ?? 0;
    history.replaceState({ tries: earlierTries + 1 }, "");
    const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** earlierTries, LONGEST_PAUSE_MS);
    setTimeout(() => location.reload(), pauseMs);
  };

  /**
   * Fail if a script or a style sheet could not be loaded.
   * @param {Event} event
   */
  const onError = ({ target }) => {
    if (target instanceof Element && target.matches("script, link")) fail();
  };

  /** Fail if Dash says that it could not fetch its layout or its callbacks. */
  const checkDash = () => {
    if (!root.hasAttribute("data-ready") && document.querySelector("._dash-error")) fail();
  };

  addEventListener("error", onError, { capture: true });
  setInterval(checkDash, CHECK_EVERY_MS);

  // Dash's polyfill for long-gone browsers brings a slower `trim`, which Plotly calls thousands of
  // times in each drawing. The browser's own is put back.
  const nativeTrim = String.prototype.trim;
  addEventListener("DOMContentLoaded", () => {
    String.prototype.trim = nativeTrim;
  });
}
