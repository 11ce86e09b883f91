// Slow results. Once the hand rests, the same frame is asked for again until nothing is left out.
/** @import { Content, Progress } from "./types.mjs" */
import { pause, root } from "./dom.mjs";
import { apply } from "./frames.mjs";
import { link, onFrame } from "./loop.mjs";
import { notify } from "./messages.mjs";
import { ask, reasonOf } from "./server.mjs";

// After a single change they are wanted at once. During a run of changes, each would be outdated
// as soon as it was drawn.
const PROMPT_MS = 120;
const REST_MS = 700;

/** @type {((content: Content) => void)[]} */
const listeners = [];
let latest = {};
let lastFrame = Number.NEGATIVE_INFINITY;

/** @param {(content: Content) => void} listener */
export const onSlowResults = (listener) => listeners.push(listener);

/**
 * @param {Progress} progress
 * @param {number} delay
 */
async function finish({ pending, failures }, delay) {
  const mine = {};
  latest = mine;
  const wanted = () => latest === mine;
  root.toggleAttribute("data-pending", pending !== 0);
  if (pending) await pause(delay);
  try {
    while (pending) {
      const reply = await ask("finish", { link: link(), pending, retry: pending < 0 }, { wanted });
      if (!reply) return;
      apply(reply);
      for (const listener of listeners) listener(reply);
      ({ pending, failures } = reply);
    }
  } catch (error) {
    failures = [reasonOf(error)];
  }
  if (!wanted()) return;
  delete root.dataset.pending;
  const again = () => finish({ pending: -1, failures: [] }, 0);
  if (failures.length) notify("Some results could not be computed.", failures, { "Try again": again });
}

export function start() {
  onFrame((frame) => {
    finish(frame, performance.now() - lastFrame > REST_MS ? PROMPT_MS : REST_MS);
    lastFrame = performance.now();
  });
}
