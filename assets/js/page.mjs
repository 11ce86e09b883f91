// The theme, menus, the drawer, a presenter's keys, the focus, and where each view is scrolled to.
import { all, around, find, root, setProps } from "./dash.mjs";
import { edit, listeners } from "./edits.mjs";
import { openAddress } from "./history.mjs";
import { notify } from "./messages.mjs";
import { describeScreen } from "./plots.mjs";

/** @type {Data} Clickers send the page keys, or else the arrows. */
const TURNS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };
const LATE = "A part of the page could not be loaded.";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
/** @type {[Data, Data]} The outcome of the last edit; and by view, how far its main part and the window are scrolled. */
let [before, places] = [{}, {}];

/** @type {(name: string, value?: string) => string | null | undefined} An embedded page may have no storage. */
function remembered(name, value) {
  try {
    if (value) localStorage.setItem(`swipt-${name}`, value);
    return localStorage.getItem(`swipt-${name}`);
  } catch {
    return value;
  }
}

/** @type {(chosen?: string) => void} */
function applyTheme(chosen) {
  root.dataset.theme = remembered("theme", chosen) ?? (prefersDark.matches ? "dark" : "light");
  if (find("#page")) describeScreen();
}

export const switchTheme = () => applyTheme(root.dataset.theme === "dark" ? "light" : "dark");
export const skipToPlots = () => find("#main").focus();
export const endWelcome = () => void (remembered("welcomed", "yes") && setProps("welcome", { hidden: true }));

export function start() {
  setProps("welcome", { hidden: Boolean(location.search || location.hash || remembered("welcomed")) });
  addEventListener("resize", () => describeScreen());
  // Dash fetches the scripts for formulas and tables late, and never twice.
  addEventListener("latefailure", () => notify(LATE, "Your settings are kept.", "reload", () => location.reload()));
  openAddress();
}

export function toggleDrawer() {
  const open = root.toggleAttribute("data-drawer");
  find(open ? "#drawer-close" : "#drawer-open").focus();
  if (open && scrollY === 0) find(".view .plot-card")?.scrollIntoView();
}

/** @type {(outline: string, outcome: Data) => void} Just before the panels change. */
export function arrange(_, { lesson, present }) {
  places[before.view] = [find("#main").scrollTop, scrollY];
  root.dataset.lesson = lesson;
  root.toggleAttribute("data-present", present);
  if (lesson && !find("#welcome").hidden) endWelcome();
  if (lesson === "playing") for (const section of all("#controls details")) section.open = true;
  describeScreen();
}

listeners.push((outcome, { name }) => {
  const [{ view, lesson }, turned] = [outcome, ["turn", "answer", "lesson"].includes(name)];
  if (view !== before.view) [find("#main").scrollTop, root.scrollTop] = places[view] ?? [0, 0];
  if (lesson === "making" && before.lesson !== lesson) find("#author").scrollIntoView({ block: "nearest" });
  if (lesson === "playing" && turned) find("#controls").scrollTop = 0;
  // The button that was pressed may have gone with its step.
  const lost = turned && (lesson || before.lesson) && !document.activeElement?.closest("#page *")?.getClientRects()[0];
  if (lost) find(lesson === "playing" ? "#step-buttons .primary" : "nav [aria-current=page]").focus();
  before = outcome;
});

/** @type {(title?: Element) => void} All but the one whose own title was clicked. */
function closeMenus(title) {
  for (const summary of all(".menu[open] > summary").filter((other) => other !== title)) {
    if (summary.parentElement.contains(document.activeElement)) summary.focus();
    summary.parentElement.open = false;
  }
}

addEventListener("click", (event) => closeMenus(around(event, "summary")));
addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus();
  if (event.key === "Escape" && "drawer" in root.dataset) toggleDrawer();
  const taken = event.defaultPrevented || around(event, /^Page/.test(event.key) ? "dialog" : "dialog, input, select");
  if (taken || !TURNS[event.key] || root.dataset.lesson !== "playing" || event.altKey || event.metaKey) return;
  event.preventDefault();
  edit("turn", TURNS[event.key]);
});
prefersDark.addEventListener("change", () => applyTheme());
applyTheme();
