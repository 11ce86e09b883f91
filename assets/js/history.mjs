// Undo and redo, and the browser's address with its Back and Forward. All of them hold links.
/** @import { Edit, Frame } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { around, set } from "./dom.mjs";
import { isBeingTyped } from "./inputs.mjs";
import { edit, idle, isFreshStart, link, onFrame } from "./loop.mjs";

const MOST_STEPS = 200;
// Longer states go in the fragment, which servers and proxies never see and so cannot refuse.
const LONGEST_QUERY = 2000;
// Safari refuses more than 100 changes of address in 30 seconds.
const ADDRESS_PAUSE_MS = 320;

/** @type {string[]} */
const past = [];
/** @type {string[]} */
const future = [];
/** The steps that undo or redo, and those that follow the address. */
const [retracing, arriving] = [new WeakSet(), new WeakSet()];
/** @type {{link: string, view: string, step: object | null} | null} */
let last = null;
/** The link that the present entry of the browser's history is still to get. */
let due = "";
let timer = 0;
let retraced = Promise.resolve();

/** @param {string} query */
export const address = (query = link()) =>
  location.origin + location.pathname + (query.length > LONGEST_QUERY ? "#" : "?") + query;

function updateAddress() {
  if (due) history.replaceState(null, "", address(due));
  clearTimeout(timer);
  timer = due ? setTimeout(updateAddress, ADDRESS_PAUSE_MS) : 0;
  due = "";
}

/**
 * @param {Frame} frame
 * @param {Edit[]} edits
 */
function record(frame, edits) {
  const step = edits[0]?.step ?? {};
  if (last && frame.link !== last.link && !retracing.has(step)) {
    if (step !== last.step) past.push(last.link);
    past.splice(0, past.length - MOST_STEPS);
    future.length = 0;
    if (!arriving.has(step) && (frame.view !== last.view || edits.some(isFreshStart))) {
      updateAddress();
      history.pushState(null, "", address());
    }
  }
  if (frame.link !== last?.link) last = { link: frame.link, view: frame.view, step };
  if (past.at(-1) === frame.link) {
    // A drag that ends where it began is no step.
    past.pop();
    if (last) last.step = null;
  }
  due = frame.link;
  timer ||= setTimeout(updateAddress, 50);
  set("undo", { disabled: !past.length });
  set("redo", { disabled: !future.length });
}

/**
 * @param {string[]} from
 * @param {string[]} to
 */
function retrace(from, to) {
  retraced = retraced.then(async () => {
    await idle();
    const [target, here, step] = [from.at(-1), link(), {}];
    if (target === undefined) return;
    retracing.add(step);
    edit("open", target, { step, answered: (error) => error || (from.pop() && to.push(here)) });
    await idle();
  });
}

function openAddress() {
  const step = {};
  arriving.add(step);
  due = "";
  edit("open", location.hash.slice(1) || location.search.slice(1), { step });
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  if (isBeingTyped(event.target) || around(event, "dialog")) return;
  event.preventDefault();
  actions[key === "y" || event.shiftKey ? "redo" : "undo"]?.("");
}

export function start() {
  actions.undo = () => retrace(past, future);
  actions.redo = () => retrace(future, past);
  onFrame(record);
  history.scrollRestoration = "manual";
  addEventListener("keydown", shortcut);
  addEventListener("popstate", openAddress);
  addEventListener("pagehide", updateAddress);
  openAddress();
}
