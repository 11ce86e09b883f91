// Sends edits one at a time, and asks for slow results once they pause.
// The protocol is in docs/architecture.md, and its other end in components/panels/editing.py.
import { findComponent, root, setProps, store } from "./dash.mjs";
import { dismiss, notify } from "./messages.mjs";

/**
 * Edits that follow each other within this time are a run, such as a drag. In a run, slow results
 * are asked for only after a pause of this length, since each would soon be outdated.
 */
const RUN_GAP_MS = 700;
/** After a single edit, they are asked for almost at once. */
const SINGLE_EDIT_PAUSE_MS = 120;
/** The view fades if an edit takes longer than this. */
const FADE_AFTER_MS = 500;

/**
 * The edits that are not yet drawn. The first is on its way.
 * @type {Edit[]}
 */
const queue = [];
/** @type {((outcome: Outcome, edit: Edit) => void)[]} */
const listeners = [];
/**
 * By the id of each slider and box, what the user last put into it.
 * @type {Map<string, string>}
 */
export const entered = new Map();
/** The view state that is on screen. It is empty until the page is first drawn. */
export let link = "";
/** Aborts the requests that wait for slow results. */
export let slowRequests = new AbortController();

let sentNumber = 0;
let answeredNumber = 0;
let lastEditTime = -RUN_GAP_MS;
let showsFailure = false;
/** While an edit is on its way it fades the view, and after that it asks for slow results. */
let timer = 0;

/**
 * Queue an edit of the view state.
 * @param {string} name
 * @param {unknown} value
 * @param {EditOptions} [options]
 */
export function edit(name, value, options = {}) {
  // Of the positions of one slider that still wait, only the latest matters.
  const lastWaiting = queue.length > 1 ? queue.at(-1) : undefined;
  if (name.startsWith("slide:") && lastWaiting?.name === name) queue.pop();
  queue.push({ step: {}, ...options, name, text: String(value) });
  if (queue.length === 1) sendNext();
}

/**
 * Have a function called after each edit, once that is drawn.
 * @param {(outcome: Outcome, edit: Edit) => void} listener
 */
export function afterEachEdit(listener) {
  listeners.push(listener);
}

/**
 * Wait until every edit so far is drawn.
 * @returns {Promise<unknown>}
 */
export function idle() {
  if (queue.length === 0) return Promise.resolve();
  return new Promise((resolve) => addEventListener("idle", resolve, { once: true }));
}

/**
 * Advance Slot by slot at a tick of its timer. A tick is skipped rather than let the view lag.
 * @param {number} _ticks
 * @param {boolean} paused
 * @param {number} step The clicks on Play. That makes one run of playing one step to undo.
 */
export function play(_ticks, paused, step) {
  if (!paused && queue.length === 0) edit("play", "", { step });
}

/** Send the first edit of the queue, or announce that there is none. */
function sendNext() {
  const next = queue[0];
  clearTimeout(timer);
  root.toggleAttribute("data-waiting", false);
  root.toggleAttribute("data-busy", next !== undefined);
  if (!next) {
    dispatchEvent(new Event("idle"));
    return;
  }
  slowRequests.abort();
  timer = setTimeout(() => root.toggleAttribute("data-waiting", true), FADE_AFTER_MS);
  sentNumber += 1;
  const { name, text, slider, box, finished } = next;
  store("edit", { name, text, slider, box, finished, number: sentNumber });
}

/**
 * Go on once the panels are painted: with the next edit, or else with the slow results.
 * Dash calls this after every drawing, also after one that no edit has caused.
 * @param {Outcome | null} outcome That of the last edit.
 * @param {Drawing[]} panels
 */
export function drawn(outcome, panels) {
  const isNewOutcome = outcome?.number === sentNumber && answeredNumber !== sentNumber;
  const answered = isNewOutcome ? queue[0] : undefined;
  if (answered) answeredNumber = sentNumber;
  afterPaint(() => {
    let pauseMs = 0;
    if (outcome && answered) {
      const isInRun = performance.now() - lastEditTime <= RUN_GAP_MS;
      pauseMs = isInRun ? RUN_GAP_MS : SINGLE_EDIT_PAUSE_MS;
      finish(outcome, answered);
    }
    if (queue.length === 0) askForSlowResults(panels, pauseMs);
    dispatchEvent(new Event("drawn"));
  });
}

/**
 * Call a function just after the browser's next paint.
 * @param {() => void} action
 */
function afterPaint(action) {
  requestAnimationFrame(() => setTimeout(action));
}

/**
 * Take the outcome of the first edit in the queue, and send the next one.
 * @param {Outcome} outcome
 * @param {Edit} answered
 */
function finish(outcome, answered) {
  if (showsFailure || outcome.fresh) dismiss();
  showsFailure = false;
  link = outcome.link;
  lastEditTime = performance.now();
  root.toggleAttribute("data-ready", true);
  if (outcome.notice) notify(outcome.notice.title, outcome.notice.text);
  if (!outcome.refused && !answered.finished) restoreInput(answered);
  answered.answered?.(outcome.refused);
  for (const listener of listeners) listener(outcome, answered);
  queue.shift();
  sendNext();
}

/**
 * Put an edit's value back into its input, if a late reply to an earlier edit has overwritten it.
 * @param {Edit} made
 */
function restoreInput({ slider, box, text }) {
  const id = slider ? { slider } : { box };
  const isUsersLatest = entered.get(JSON.stringify(id)) === text;
  const input = findComponent(id);
  if (isUsersLatest && input && input.value !== text) setProps(id, { value: text });
}

/**
 * Have the panels wait for the results that they lack, unless another edit comes first.
 * @param {Drawing[]} panels
 * @param {number} pauseMs How long to wait for another edit.
 */
function askForSlowResults(panels, pauseMs) {
  clearTimeout(timer);
  slowRequests.abort();
  slowRequests = new AbortController();
  const areMissing = panels.some((panel) => panel.missing);
  root.toggleAttribute("data-pending", areMissing);
  if (areMissing) {
    timer = setTimeout(() => store("edits-paused", Date.now()), pauseMs);
    return;
  }
  const failure = panels.find((panel) => panel.failure)?.failure;
  if (failure) failed(failure, false);
}

/**
 * Say that a request has failed for good, offer to try again, and go on with the queue.
 * @param {string} reason
 * @param {boolean} wasTheEdit Whether it was the request that applies an edit.
 */
export function failed(reason, wasTheEdit) {
  const lost = wasTheEdit ? queue.shift() : undefined;
  showsFailure = true;
  root.toggleAttribute("data-pending", false);
  if (!lost) {
    notify("Some results could not be computed.", reason, "retry", () => edit("retry", ""));
    return;
  }
  const retry = () => edit(lost.name, lost.text);
  if (link) notify("That change could not be made.", reason, "retry", retry);
  else notify("The page could not be drawn.", reason, "retry afresh", retry);
  lost.failed?.();
  sendNext();
}
