// Plotly is large, so it loads beside the first request rather than before it.
import { byId, pause } from "./dom.mjs";
import { trouble } from "./messages.mjs";

/** @returns {any} The library, or undefined until it has loaded. */
export const plotly = () => /** @type {any} */ (window).Plotly;

/** Resolves once Plotly is there, however many tries that takes. */
export async function loadPlotly() {
  let script = /** @type {HTMLScriptElement} */ (byId("plotly"));
  for (let failures = 0; !plotly(); failures++) {
    if (!("failed" in script.dataset) && (failures || document.readyState !== "complete")) {
      await new Promise((ended) => {
        script.onload = script.onerror = ended;
      });
    }
    if (plotly()) break;
    trouble("plotly", "The script that draws the plots could not be loaded. The page keeps trying.");
    await pause(Math.min(500 * 2 ** failures, 10_000));
    const src = `${script.src.split("?")[0]}?try=${failures}`; // past any bad copy in a cache
    const next = Object.assign(document.createElement("script"), { id: "plotly", src });
    script.replaceWith(next);
    script = next;
  }
  trouble("plotly");
}
