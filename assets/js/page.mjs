// Buttons, menus, the theme, the drawer and each view's place.
/** @import { Frame } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { all, around, byId, dialog, root } from "./dom.mjs";
import { edit, idle, onFrame } from "./loop.mjs";
import { notify } from "./messages.mjs";
import * as plots from "./plots.mjs";
import { remembered } from "./storage.mjs";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
/** @type {Map<string, [number, number]>} */
const places = new Map();
let shownView = "";

/** @param {string} [chosen] */
export function applyTheme(chosen) {
  root.dataset.theme = remembered("theme", chosen) ?? (prefersDark.matches ? "dark" : "light");
  plots.restyle();
}

function toggleDrawer() {
  const open = root.toggleAttribute("data-drawer");
  all(document, open ? ".drawer-close" : "#drawer-open")[0]?.focus();
  if (open && scrollY === 0) document.querySelector(".view:not([hidden]) .plot-card")?.scrollIntoView();
}

/**
 * Closes open menus, except the one whose own title was clicked.
 * @param {Element | null} title
 */
function closeMenus(title = null) {
  for (const summary of all(document, ".menu[open] > summary").filter((other) => other !== title)) {
    if (summary.parentElement?.contains(document.activeElement)) summary.focus();
    summary.parentElement?.removeAttribute("open");
  }
}

/** @param {Frame} frame */
function prepare({ present, view, lesson }) {
  if (root.dataset.lesson !== lesson) root.dataset.lesson = lesson;
  if (present !== "present" in root.dataset) {
    root.toggleAttribute("data-present", present);
    plots.restyle();
  }
  if (view === shownView) return;
  // The main part scrolls on a wide screen, and the window on a narrow one.
  const main = byId("main");
  places.set(shownView, [main.scrollTop, scrollY]);
  shownView = view;
  queueMicrotask(() => {
    const [within, whole] = places.get(view) ?? [0, 0];
    main.scrollTop = within;
    scrollTo(0, whole);
  });
}

/** @param {MouseEvent} event */
async function clicked(event) {
  closeMenus(around(event, "summary"));
  const button = around(event, "[data-edit], [data-action]");
  if (button?.closest("#lesson-sharing")) await idle(); // its value has to include the last words typed
  const { edit: name, action, value = "" } = button?.dataset ?? {};
  if (name) edit(name, value);
  if (action) actions[action]?.(value);
}

/** While the slider of N is held, what lies above it must not grow and push it from under the pointer. */
function steadyTheSlider() {
  const orders = byId("orders");
  byId("slide:n").addEventListener("pointerdown", () => {
    orders.style.height = `${orders.getBoundingClientRect().height}px`;
  });
  for (const type of ["pointerup", "touchend"]) addEventListener(type, () => orders.style.removeProperty("height"));
}

/** @param {Event} event Dash fetches the scripts for formulas late, and never twice. */
function lateFailure({ target }) {
  if (!(target instanceof HTMLScriptElement) || target.id === "plotly") return;
  notify("A part of the page could not be loaded.", ["Your settings are kept."], { Reload: () => location.reload() });
}

export function start() {
  actions.theme = () => applyTheme(root.dataset.theme === "dark" ? "light" : "dark");
  actions.skip = () => byId("main").focus();
  actions.drawer = toggleDrawer;
  actions.close = (id) => dialog(id).close();
  onFrame(prepare);
  steadyTheSlider();
  addEventListener("click", clicked);
  addEventListener("error", lateFailure, true);
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") closeMenus();
    if (key === "Escape" && "drawer" in root.dataset) toggleDrawer();
  });
  prefersDark.addEventListener("change", () => applyTheme());
}
