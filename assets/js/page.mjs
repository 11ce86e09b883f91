// Starts the page, and moves the scroll position and the focus as views and steps change.
import { closest, find, findAll, root, setProps } from "./dash.mjs";
import { afterEachEdit, edit } from "./edits.mjs";
import { openAddress } from "./history.mjs";
import { notify } from "./messages.mjs";
import { describeScreen } from "./plots.mjs";
import { recall, remember } from "./theme.mjs";

/**
 * How far each key turns a lesson. Presenters' clickers send the page keys, or else the arrows.
 * @type {Record<string, number>}
 */
const TURNS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };
/** The edits that replace what a lesson's step shows. */
const STEP_EDITS = ["turn", "answer", "lesson"];

/**
 * By view, how far its main part and the window were scrolled when it was left.
 * @type {Record<string, {main: number, window: number}>}
 */
const scrollPositions = {};
/** The view and the state of the lesson after the last edit. */
let before = { view: "", lesson: "" };

/** Open the link in the address, once Dash has laid the page out. */
export function start() {
  const hasLink = Boolean(location.search || location.hash);
  setProps("welcome", { hidden: hasLink || Boolean(recall("welcomed")) });
  addEventListener("resize", () => describeScreen());
  addEventListener("latefailure", offerReload);
  openAddress();
}

/** Offer to reload. Dash fetches the scripts for formulas and tables late, and never twice. */
function offerReload() {
  const title = "A part of the page could not be loaded.";
  notify(title, "Your settings are kept.", "reload", () => location.reload());
}

/** Hide the offer of a tour, also on later visits. */
export function endWelcome() {
  remember("welcomed", "yes");
  setProps("welcome", { hidden: true });
}

/** Move the focus past the header and the controls. */
export function skipToPlots() {
  find("#main").focus();
}

/**
 * Prepare the page for other panels, just before they come.
 * @param {string} _outline
 * @param {Outcome} outcome
 */
export function arrange(_outline, { lesson, present }) {
  scrollPositions[before.view] = { main: find("#main").scrollTop, window: scrollY };
  root.dataset.lesson = lesson;
  root.toggleAttribute("data-present", present);
  if (lesson && !find("#welcome").hidden) endWelcome();
  if (lesson === "playing") {
    for (const section of findAll("#controls details")) section.open = true;
  }
  describeScreen();
}

/**
 * Scroll to where an edit has led, and keep the focus on the page.
 * @param {Outcome} outcome
 * @param {Edit} made
 */
function followEdit({ view, lesson }, { name }) {
  if (view !== before.view) {
    find("#main").scrollTop = scrollPositions[view]?.main ?? 0;
    root.scrollTop = scrollPositions[view]?.window ?? 0;
  }
  if (lesson === "making" && before.lesson !== "making") {
    find("#author").scrollIntoView({ block: "nearest" });
  }
  if (STEP_EDITS.includes(name) && (lesson || before.lesson)) {
    const isPlaying = lesson === "playing";
    if (isPlaying) find("#controls").scrollTop = 0;
    // The button that was pressed may have gone with its step.
    const nextFocus = isPlaying ? "#step-buttons .primary" : "nav [aria-current=page]";
    if (!isFocusInSight()) find(nextFocus).focus();
  }
  before = { view, lesson };
}

/**
 * Say whether the focus is on a part of the page that is displayed.
 * @returns {boolean}
 */
function isFocusInSight() {
  const focused = document.activeElement?.closest("#page *");
  return Boolean(focused?.getClientRects().length);
}

/**
 * Turn a lesson by a presenter's key, unless an input or a dialog has a use for that key.
 * @param {KeyboardEvent} event
 */
function turnLesson(event) {
  const direction = TURNS[event.key];
  if (!direction || root.dataset.lesson !== "playing") return;
  if (event.defaultPrevented || event.altKey || event.metaKey) return;
  const usersOfTheKey = event.key.startsWith("Page") ? "dialog" : "dialog, input, select";
  if (closest(event, usersOfTheKey)) return;
  event.preventDefault();
  edit("turn", direction);
}

afterEachEdit(followEdit);
addEventListener("keydown", turnLesson);
