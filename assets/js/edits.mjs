// Sends edits one at a time, and asks for slow results once they pause. See components/panels/editing.py.
/** @import { Data } from "./dash.mjs" */
import { root, store } from "./dash.mjs";
import { dismiss, notify, say } from "./messages.mjs";

/**
 * @typedef {object} Edit
 * @property {string} name "open" replaces the whole state by the link in `text`.
 * @property {string} text
 * @property {object} step Edits in a row that share this are undone together.
 * @property {string} [slider] The slider that made it.
 * @property {string} [box] The box that made it. That shows the state's value again once typing is `finished`.
 * @property {boolean} [finished]
 * @property {() => unknown} [answered]
 * @property {() => unknown} [failed] If the server gave no answer.
 */

// Slow results are wanted at once after a single edit. In a run of edits each would soon be outdated.
const [PROMPT_MS, REST_MS, FADE_MS] = [120, 700, 500];
/** @type {Edit[]} The first is on its way. */
const queue = [];
/** @type {((outcome: Data, edit: Edit) => void)[]} They hear of each edit once it is drawn. */
export const listeners = [];
/** @type {(() => void)[]} */
const waiting = [];
export let [link, slowRequests] = ["", new AbortController()];
let [sent, answered, timer, lastEdit, restMs, resizedFrom, hasFailed] = [0, 0, 0, -REST_MS, 0, "", false];

/** @type {() => Promise<void>} Resolves once every edit so far is drawn. */
export const idle = () => new Promise((resolve) => (queue.length ? waiting.push(resolve) : resolve()));

/** @type {(name: string, value: string | number, more?: Partial<Edit>) => void} */
export function edit(name, value, more = {}) {
  // Of a run of positions of one slider, only the latest matters.
  if (name.startsWith("slide:") && queue.length > 1 && queue.at(-1)?.name === name) queue.pop();
  if (queue.push({ step: {}, ...more, name, text: String(value) }) === 1) sendNext();
}

function sendNext() {
  clearTimeout(timer);
  root.toggleAttribute("data-busy", queue.length > 0);
  delete root.dataset.waiting;
  if (!queue[0]) return waiting.splice(0).map((resolve) => resolve());
  slowRequests.abort();
  timer = setTimeout(() => root.toggleAttribute("data-waiting", true), FADE_MS);
  // Lowering N squeezes j and the set. Each move of its slider starts from before the first, so they come back.
  resizedFrom = queue[0].name === "slide:n" ? resizedFrom || link : "";
  const { name, text, slider, box, finished } = queue[0];
  store("edit", { name, text, slider, box, finished, base: resizedFrom, number: ++sent });
}

/** @type {(outcome: Data | null, panels: Data[]) => void} */
export function drawn(outcome, panels) {
  const [current, isNew] = [queue[0], outcome?.number === sent && answered !== sent];
  if (isNew) answered = sent;
  if (!isNew && current) return;
  const afterPainting = () => {
    if (isNew && outcome && current) finish(outcome, current);
    if (!queue.length) askForSlowResults(panels, isNew ? restMs : 0);
    dispatchEvent(new Event("drawn"));
  };
  requestAnimationFrame(() => setTimeout(afterPainting));
}

/** @type {(outcome: Data, current: Edit) => void} */
function finish(outcome, current) {
  link = outcome.link;
  [restMs, lastEdit] = [performance.now() - lastEdit > REST_MS ? PROMPT_MS : REST_MS, performance.now()];
  if (hasFailed || outcome.fresh) dismiss();
  hasFailed = false;
  if (outcome.message) say(outcome.message);
  if (outcome.problems.length)
    notify("Part of this link could not be used, so defaults stand in for it.", outcome.problems);
  current.answered?.();
  for (const listener of listeners) listener(outcome, current);
  root.toggleAttribute("data-ready", true);
  queue.shift();
  sendNext();
}

/** @type {(panels: Data[], delay: number) => void} */
function askForSlowResults(panels, delay) {
  const [missing, failures] = [panels.some((panel) => panel.missing), panels.flatMap((panel) => panel.failures ?? [])];
  root.toggleAttribute("data-pending", missing);
  clearTimeout(timer);
  slowRequests.abort();
  slowRequests = new AbortController();
  if (missing) timer = setTimeout(() => store("rested", Date.now()), delay);
  else if (failures.length) failed(failures[0], false);
}

/** @type {(reason: string, ofTheEdit: boolean) => void} A request has failed for good. The page goes on. */
export function failed(reason, ofTheEdit) {
  const current = ofTheEdit && queue.shift();
  delete root.dataset.pending;
  if (!current) return notify("Some results could not be computed.", [reason], "retry", () => edit("retry", ""));
  hasFailed = true;
  const title = link ? "That change could not be made." : "The page could not be drawn.";
  notify(title, [reason], link ? "retry" : "retry afresh", () => edit(current.name, current.text));
  current.failed?.();
  sendNext();
}
