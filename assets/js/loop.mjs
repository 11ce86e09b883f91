// The loop of the page: edits go to the server one request at a time, and frames come back.
/** @import { Edit, Frame } from "./types.mjs" */
import { root } from "./dom.mjs";
import { dismiss, notify, showingWork } from "./messages.mjs";
import { ask, reasonOf } from "./server.mjs";

const MAX_EDITS = 32;
const DRAG = "slide:";

/** @type {Edit[]} */
const queue = [];
/** @type {((frame: Frame, edits: Edit[]) => void)[]} */
const listeners = [];
/** @type {Frame | null} */
let shown = null;
/** @type {Promise<void> | null} */
let working = null;
/** @type {string | null} */
let beforeResizing = null;
let opened = "";
let failed = false;

/** The link of the state that is on show. */
export const link = () => shown?.link ?? opened;

/** Resolves once every edit so far has been answered. */
export const idle = async () => working;

/** @param {(frame: Frame, edits: Edit[]) => void} listener */
export const onFrame = (listener) => listeners.push(listener);

/**
 * Whether an edit replaces many settings at once, as a link, a preset, a file or a step of a lesson does.
 * @param {Edit} edit
 */
export const isFreshStart = ({ name, text }) =>
  ["open", "load", "merge", "lesson", "turn", "go"].includes(name) || (name === "preset" && !!text);

/**
 * @param {string} name
 * @param {string | number} value
 * @param {Partial<Pick<Edit, "step" | "answered">>} options
 */
export function edit(name, value, { step = {}, answered } = {}) {
  // Of a run of positions of one slider, only the latest matters.
  if (name.startsWith(DRAG) && queue.at(-1)?.name === name) queue.pop();
  queue.push({ name, text: String(value), step, answered });
  working ??= showingWork(pump());
}

async function pump() {
  root.dataset.busy = "";
  await null; // so that edits made together are sent together
  try {
    while (queue.length) {
      const next = queue.findIndex(({ step }) => step !== queue[0]?.step);
      await exchange(queue.splice(0, Math.min(next < 0 ? queue.length : next, MAX_EDITS)));
    }
  } finally {
    working = null;
    delete root.dataset.busy;
    delete root.dataset.waiting;
  }
}

/** @param {Edit[]} edits Those of one step. */
async function exchange(edits) {
  const opening = edits.findLastIndex(({ name }) => name === "open");
  // Lowering N squeezes j and the set. So each move of its slider starts from before the first
  // one, and they come back as they were.
  beforeResizing = edits.every(({ name }) => name === `${DRAG}n`) ? (beforeResizing ?? link()) : null;
  const base = edits[opening]?.text ?? beforeResizing ?? link();
  const message = { link: base, edits: edits.slice(opening + 1).map(({ name, text }) => [name, text]) };
  if (!shown) opened = base;
  try {
    /** @type {Frame} */
    const frame = await ask("frame", message, { delayed: () => root.toggleAttribute("data-waiting", true) });
    if (failed || edits.some(isFreshStart)) dismiss();
    if (frame.problems.length)
      notify("Part of this link could not be used, so defaults stand in for it.", frame.problems);
    failed = false;
    announce(frame, edits);
  } catch (error) {
    fail(reasonOf(error), edits);
  }
}

/**
 * @param {Frame} frame
 * @param {Edit[]} edits
 */
function announce(frame, edits) {
  shown = frame;
  delete root.dataset.waiting;
  for (const { name, answered } of edits) answered?.(frame.errors[name] ?? "");
  for (const listener of listeners) listener(frame, edits);
  root.dataset.ready = "";
}

/**
 * The state stays as it was, and the page goes on.
 * @param {string} reason
 * @param {Edit[]} edits
 */
function fail(reason, edits) {
  failed = true;
  for (const { answered } of edits) answered?.(reason);
  const retry = () => {
    for (const { name, text, step, answered } of edits) edit(name, text, { step, answered });
  };
  if (shown) notify("That change could not be made.", [reason], { "Try again": retry });
  else notify("The page could not be drawn.", [reason], { "Try again": retry, "Start afresh": () => edit("open", "") });
}
