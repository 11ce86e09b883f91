// The light and the dark theme, and what else the browser remembers between visits.
import { find, root } from "./dash.mjs";
import { describeScreen } from "./plots.mjs";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/**
 * Return a value from an earlier visit, or null. An embedded page may have no storage.
 * @param {string} name
 * @returns {string | null}
 */
export function recall(name) {
  try {
    return localStorage.getItem(`swipt-${name}`);
  } catch {
    return null;
  }
}

/**
 * Keep a value for later visits.
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(`swipt-${name}`, value);
  } catch {
    // Without storage, it holds for this visit only.
  }
}

/**
 * Show the page and its plots in a theme.
 * @param {string} theme "light" or "dark"
 */
function applyTheme(theme) {
  root.dataset.theme = theme;
  const isLaidOut = find("#page") !== null;
  if (isLaidOut) describeScreen();
}

/** Apply the theme that the visitor has chosen, or else the system's. */
function applyPreferredTheme() {
  const ofTheSystem = prefersDark.matches ? "dark" : "light";
  applyTheme(recall("theme") ?? ofTheSystem);
}

/** Change to the other theme, and keep that choice. */
export function switchTheme() {
  const theme = root.dataset.theme === "dark" ? "light" : "dark";
  remember("theme", theme);
  applyTheme(theme);
}

prefersDark.addEventListener("change", applyPreferredTheme);
applyPreferredTheme();
