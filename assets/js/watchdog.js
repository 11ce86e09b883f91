// Inlined in the page, so that it runs even if no other file loads. Until the program has started,
// a script or style sheet that fails to load leads to a new try of the whole page.
(() => {
  let failed = false;

  function tryAgain() {
    if (failed) return;
    failed = true;
    const tries = history.state?.tries ?? 0;
    const text = "A part of the page could not be loaded. Trying again…";
    document.documentElement.append(
      Object.assign(document.createElement("p"), { className: "failed-to-load", role: "alert", textContent: text }),
    );
    history.replaceState({ tries: tries + 1 }, "");
    setTimeout(() => location.reload(), Math.min(1000 * 2 ** tries, 15_000));
  }

  addEventListener("loadfailure", tryAgain);
  addEventListener(
    "error",
    ({ target }) => {
      if (!(target instanceof HTMLScriptElement || target instanceof HTMLLinkElement)) return;
      target.dataset.failed = "";
      if (target.id !== "plotly" && !("started" in document.documentElement.dataset)) tryAgain();
    },
    true,
  );
})();
