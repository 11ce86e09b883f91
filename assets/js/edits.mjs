// Sends edits one at a time, and asks for slow results once they pause. See components/panels/editing.py.
import { find, root, setProps, store } from "./dash.mjs";
import { dismiss, notify } from "./messages.mjs";

// Slow results are wanted at once after a single edit. In a run of edits each would soon be outdated.
const [PROMPT_MS, REST_MS, FADE_MS] = [120, 700, 500];
/** @type {Data[]} The first is on its way. Edits in a row that share a `step` are undone together. */
const queue = [];
/** @type {((outcome: Data, edit: Data) => void)[]} They hear of each edit once it is drawn. */
export const listeners = [];
export const entered = new Map(); // by id, what the user last put into each slider and box
export let [link, slowRequests] = ["", new AbortController()];
let [sent, answered, timer, lastEdit, resizedFrom, hasFailed] = [0, 0, 0, -REST_MS, "", false];

/** Resolves once every edit so far is drawn. */
export const idle = () =>
  new Promise((done) => (queue.length ? addEventListener("idle", done, { once: true }) : done(0)));
/** @type {(ticks: number, paused: boolean, step: number) => void} For Slot by slot. It skips a tick rather than lag. */
export const play = (_, paused, step) => void (paused || queue.length || edit("play", "", { step }));

/** @type {(name: string, value: unknown, more?: Data) => void} `more` may name functions `answered` and `failed`. */
export function edit(name, value, more = {}) {
  // Of a run of positions of one slider, only the latest matters.
  if (name.startsWith("slide:") && queue.length > 1 && queue.at(-1)?.name === name) queue.pop();
  if (queue.push({ step: {}, ...more, name, text: String(value) }) === 1) sendNext();
}

function sendNext() {
  clearTimeout(timer);
  delete root.dataset.waiting;
  if (!root.toggleAttribute("data-busy", queue.length > 0)) return void dispatchEvent(new Event("idle"));
  slowRequests.abort();
  timer = setTimeout(() => root.toggleAttribute("data-waiting", true), FADE_MS);
  const { name, text, slider, box, finished } = queue[0] ?? {};
  // Lowering N squeezes j and the set. Each move of its slider starts from before the first, so they come back.
  resizedFrom = name === "slide:n" ? resizedFrom || link : "";
  store("edit", { name, text, slider, box, finished, base: resizedFrom, number: ++sent });
}

/** @type {(outcome: Data | null, panels: Data[]) => void} When the panels are drawn. It acts once they are painted. */
export function drawn(outcome, panels) {
  const current = outcome?.number === sent && answered !== sent && queue[0];
  if (current) answered = sent;
  const painted = () => {
    const delay = performance.now() - lastEdit > REST_MS ? PROMPT_MS : REST_MS;
    if (outcome && current) finish(outcome, current);
    if (!queue.length) askForSlowResults(panels, current ? delay : 0);
    dispatchEvent(new Event("drawn"));
  };
  requestAnimationFrame(() => setTimeout(painted));
}

/** @type {(outcome: Data, current: Data) => void} */
function finish(outcome, current) {
  if (hasFailed || outcome.fresh) dismiss();
  [link, lastEdit, hasFailed, root.dataset.ready] = [outcome.link, performance.now(), false, ""];
  if (outcome.notice) notify(outcome.notice.title, outcome.notice.text);
  // A late reply to an earlier edit may have overwritten the input that made this one. Its value is put back.
  const [id, value] = [JSON.stringify({ slider: current.slider, box: current.box }), current.text];
  const stands = entered.get(id) === value && !outcome.refused && !current.finished;
  if (stands && (find(`[id='${id}']`)?.value ?? value) !== value) setProps(JSON.parse(id), { value });
  current.answered?.(outcome.refused);
  for (const listener of listeners) listener(outcome, current);
  queue.shift();
  sendNext();
}

/** @type {(panels: Data[], delay: number) => void} */
function askForSlowResults(panels, delay) {
  const [missing, failure] = [panels.some((panel) => panel.missing), panels.find((panel) => panel.failure)?.failure];
  clearTimeout(timer);
  slowRequests.abort();
  slowRequests = new AbortController();
  if (root.toggleAttribute("data-pending", missing)) timer = setTimeout(() => store("edits-paused", Date.now()), delay);
  else if (failure) failed(failure, false);
}

/** @type {(reason: string, ofTheEdit: boolean) => void} A request has failed for good. The page goes on. */
export function failed(reason, ofTheEdit) {
  const current = ofTheEdit && queue.shift();
  hasFailed = true;
  delete root.dataset.pending;
  if (!current) return notify("Some results could not be computed.", reason, "retry", () => edit("retry", ""));
  const title = link ? "That change could not be made." : "The page could not be drawn.";
  notify(title, reason, link ? "retry" : "retry afresh", () => edit(current.name, current.text));
  current.failed?.();
  sendNext();
}
