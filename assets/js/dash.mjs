// All that relies on the insides of Dash. tests/browser/test_dash_insides.py checks each point.

/** The path under which the app is served. */
export const prefix = JSON.parse(document.getElementById("_dash-config")?.textContent ?? "").requests_pathname_prefix;

/**
 * Resolves once Dash has drawn the layout, which it then leaves alone.
 * @returns {Promise<void>}
 */
export function laidOut() {
  return new Promise((resolve) => {
    const check = () => {
      if (document.querySelector("._dash-error")) dispatchEvent(new Event("loadfailure"));
      if (!document.getElementById("toast")) return;
      observer.disconnect();
      document.documentElement.dataset.started = "";
      resolve();
    };
    const observer = new MutationObserver(check);
    observer.observe(document.body, { childList: true, subtree: true });
    check();
  });
}

/**
 * Markdown is the only content that React draws. Each change makes Dash revisit every component.
 * @param {string} id
 */
export const drawnByDash = (id) => id.startsWith("markdown:");

/**
 * @param {string} id
 * @param {import("./types.mjs").Props} props
 */
export const setByDash = (id, props) => /** @type {any} */ (window).dash_clientside.set_props(id, props);
