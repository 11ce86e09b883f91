// Undo and redo, and the browser's Back and Forward. All of them open earlier links.
import { takeAddress, writeAddress } from "./address.mjs";
import { closest, find, setProps } from "./dash.mjs";
import { afterEachEdit, edit, idle, link } from "./edits.mjs";
import { typing } from "./inputs.mjs";
import { copy } from "./messages.mjs";

/** How far back Undo reaches. It only bounds the memory. */
const MOST_STEPS = 200;
/** The `step` of an edit that undoes or redoes. */
const UNDO_OR_REDO = {};
/** The `step` of an edit that opens the link in the address. */
const FROM_ADDRESS = {};

/** @type {string[]} */
const past = [];
/** @type {string[]} */
const future = [];
/**
 * The state after the last edit that changed it, and that edit's step.
 * @type {{link: string, view: string, step: unknown}}
 */
let last = { link: "", view: "", step: null };
/** Each undo or redo waits for the one before it. */
let travelling = Promise.resolve();

/**
 * Record an edit for Undo, and in the address.
 * @param {Outcome} outcome
 * @param {Edit} made
 */
function record({ view, fresh }, { step }) {
  const isChange = last.link !== "" && link !== last.link && step !== UNDO_OR_REDO;
  if (isChange) {
    const isNewStep = step !== last.step || step === FROM_ADDRESS;
    if (isNewStep) past.push(last.link);
    if (past.length > MOST_STEPS) past.shift();
    future.length = 0;
  }
  const isNewPlace = fresh || view !== last.view;
  if (link !== last.link) last = { link, view, step };
  if (past.at(-1) === link) {
    // A drag that ends where it began is no step.
    past.pop();
    last.step = null;
  }
  writeAddress(link, isChange && isNewPlace && step !== FROM_ADDRESS);
  enable("undo", past.length > 0);
  enable("redo", future.length > 0);
}

/**
 * Enable or disable a button. Dash is told only of a change, since each update costs time.
 * @param {string} id
 * @param {boolean} isEnabled
 */
function enable(id, isEnabled) {
  if (find(`#${id}`).disabled === isEnabled) setProps(id, { disabled: !isEnabled });
}

/**
 * Open the last link of one list, and put the present link into the other.
 * @param {string[]} from
 * @param {string[]} to
 */
function travel(from, to) {
  travelling = travelling.then(idle).then(() => {
    const target = from.at(-1);
    if (!target) return;
    const here = link;
    const answered = () => {
      if (from.pop()) to.push(here);
    };
    edit("open", target, { step: UNDO_OR_REDO, answered });
  });
}

/** Take back the last step. */
export function undo() {
  travel(past, future);
}

/** Make the step again that was last taken back. */
export function redo() {
  travel(future, past);
}

/** Copy the address of what is on screen. */
export async function share() {
  await copy({ what: "Link", link });
}

/** Open the link that the address holds. */
export function openAddress() {
  edit("open", takeAddress(), { step: FROM_ADDRESS });
}

/**
 * Undo at Ctrl+Z, and redo at Ctrl+Y or Ctrl+Shift+Z. Text that is being typed keeps those keys.
 * @param {KeyboardEvent} event
 */
function onShortcut(event) {
  const key = event.key?.toLowerCase();
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (!isCommand || (key !== "z" && key !== "y")) return;
  if (typing || closest(event, "dialog")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
}

history.scrollRestoration = "manual";
afterEachEdit(record);
addEventListener("popstate", openAddress);
addEventListener("keydown", onShortcut);
