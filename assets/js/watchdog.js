// Inlined in the page, so that it runs even if no other file loads. Until the page is drawn, a part of it that
// fails to load leads to a new try of the whole page.
(() => {
  const [root, { trim }] = [document.documentElement, String.prototype];
  const SANDBOXED = 'This page cannot run in this frame. Add "allow-same-origin" to the frame\'s sandbox attribute.';
  const note = Object.assign(document.createElement("p"), { className: "failed-to-load", role: "alert" });

  function fail() {
    if ("ready" in root.dataset) return dispatchEvent(new Event("latefailure"));
    if (note.isConnected) return;
    root
      .appendChild(note)
      .append(origin === "null" ? SANDBOXED : "A part of the page could not be loaded. Trying again…");
    if (origin === "null") return; // the browser then lets none of the page's requests through
    const tries = history.state?.tries ?? 0;
    history.replaceState({ tries: tries + 1 }, "");
    setTimeout(() => location.reload(), Math.min(1000 * 2 ** tries, 15_000));
  }

  addEventListener(
    "error",
    ({ target }) => target instanceof Element && target.matches("script, link") && fail(),
    true,
  );
  const timer = setInterval(
    () => ("ready" in root.dataset ? clearInterval(timer) : document.querySelector("._dash-error") && fail()),
    250,
  );
  // Dash's polyfill for long-gone browsers brings a slower `trim`, which Plotly calls thousands of times a redraw.
  addEventListener("DOMContentLoaded", () => Object.assign(String.prototype, { trim }));
})();
