// Inlined, so it runs even if no other file loads. Until the page is drawn, a part that fails to load reloads it.
{
  const [{ dataset }, { trim }] = [document.documentElement, String.prototype];
  const SANDBOXED = "This page cannot run in this frame. Add allow-same-origin to the frame's sandbox attribute.";
  const note = Object.assign(document.createElement("p"), { className: "failed-to-load", role: "alert" });
  const fail = () => {
    if ("ready" in dataset || note.isConnected) return void dispatchEvent(new Event("latefailure"));
    note.append(origin === "null" ? SANDBOXED : "A part of the page could not be loaded. Trying again…");
    document.documentElement.append(note);
    if (origin === "null") return; // no new try would help
    history.replaceState({ tries: (history.state?.tries ?? 0) + 1 }, "");
    setTimeout(() => location.reload(), Math.min(500 * 2 ** history.state.tries, 15_000));
  };
  addEventListener("error", ({ target }) => Object(target).matches?.("script, link") && fail(), true);
  setInterval(() => "ready" in dataset || (document.querySelector("._dash-error") && fail()), 500);
  // Dash's polyfill for long-gone browsers brings a slower `trim`, which Plotly calls thousands of times a redraw.
  addEventListener("DOMContentLoaded", () => Object.assign(String.prototype, { trim }));
}
