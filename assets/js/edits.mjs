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
 * The edits that are not yet drawn. The first is on its way, unless it is held back.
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

let isOnItsWay = false;
let sentNumber = 0;
let answeredNumber = 0;
let lastEditTime = -RUN_GAP_MS;
let showsFailure = false;
/** In turn, it sends an edit that was held back, fades the view, and asks for slow results. */
let timer = 0;

/**
 * Queue an edit of the view state.
 * @param {string} name
 * @param {unknown} value
 * @param {EditOptions} [options]
 */
export function edit(name, value, options = {}) {
  // Of the positions of one slider that still wait, only the latest matters.
  if (name.startsWith("slide:") && lastUnsent()?.name === name) queue.pop();
  const made = { step: {}, ...options, name, text: String(value) };
  queue.push(made);
  dispatchEvent(new CustomEvent("edit", { detail: made }));
  if (!isOnItsWay) sendNext();
}

/**
 * Return the latest edit, unless that has been sent.
 * @returns {Edit | undefined}
 */
export function lastUnsent() {
  return isOnItsWay && queue.length === 1 ? undefined : queue.at(-1);
}

/** Send an edit that is held back as soon as its turn has come. */
export function release() {
  const last = lastUnsent();
  if (!last) return;
  last.notBefore = 0;
  if (!isOnItsWay) sendNext();
}

/**
 * Say whether all edits that are not yet drawn, if any, come from one slider.
 * @param {string} [slider] Without it, whether there are none.
 * @returns {boolean}
 */
export function isIdleExceptFor(slider) {
  return queue.every((made) => slider && made.slider === slider);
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
  isOnItsWay = false;
  clearTimeout(timer);
  root.toggleAttribute("data-waiting", false);
  root.toggleAttribute("data-busy", next !== undefined);
  if (!next) {
    dispatchEvent(new Event("idle"));
    return;
  }
  slowRequests.abort();
  const heldMs = (next.notBefore ?? 0) - performance.now();
  if (heldMs > 0 && queue.length === 1) {
    timer = setTimeout(sendNext, heldMs);
    return;
  }
  timer = setTimeout(fade, FADE_AFTER_MS);
  isOnItsWay = true;
  sentNumber += 1;
  const { name, text, slider, box, finished, previewed } = next;
  store("edit", { name, text, slider, box, finished, previewed, number: sentNumber });
}

/** Fade the view, unless a preview shows the latest edit already. */
function fade() {
  const last = queue.at(-1);
  root.toggleAttribute("data-waiting", last?.previewed !== last?.text);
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
export function afterPaint(action) {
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
function restoreInput({ slider, position, box, text }) {
  const id = slider ? { slider } : { box };
  const value = position ?? text;
  const isUsersLatest = entered.get(JSON.stringify(id)) === value;
  const input = findComponent(id);
  if (isUsersLatest && input && input.value !== value) setProps(id, { value });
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

// The plots are about to be drawn again, for the state before an edit that is held back.
addEventListener("screenchange", release);
