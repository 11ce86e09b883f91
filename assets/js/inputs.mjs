// Sliders, boxes and lists. One rule decides what they show: the state's value, unless they hold a draft.
//
// A draft is what the user has put there. It ends when the server has accepted it and the user has
// let go, or when the state's value changes by other means. So refused text stays to be corrected.
/** @import { Edit, Frame, Props } from "./types.mjs" */
import { assign, set } from "./dom.mjs";
import { edit, isFreshStart, onFrame } from "./loop.mjs";
import { say } from "./messages.mjs";

const TYPING_PAUSE_MS = 350;

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Input */

/**
 * @typedef {object} Draft
 * @property {boolean} held Whether the user is still at it.
 * @property {string | null} sent
 * @property {"unanswered" | "accepted" | "refused"} outcome
 * @property {number} timer
 */

/** @type {Map<Input, Draft>} */
const drafts = new Map();
/** @type {Map<Input, string>} */
const values = new Map();
/** The inputs whose own edit the present frame answers. */
const justAnswered = new Set();
/** The error lines that no draft keeps in place. The next frame clears them. */
const passing = new Set();
let pressed = false;

/** @param {Input} input */
const isBox = (input) => input.type.startsWith("text");

/**
 * @param {unknown} element
 * @returns {element is Input}
 */
export const isInput = (element) => element instanceof HTMLElement && element.matches("input, select, textarea");

/** @param {Input} input */
const errorLine = (input) => input.getAttribute("aria-errormessage") ?? "";

/** @param {EventTarget | null} input Whether it holds text that Ctrl+Z should act on. */
export const isBeingTyped = (input) => isInput(input) && isBox(input) && drafts.get(input)?.held === true;

/** @param {Input} input */
function refresh(input) {
  const draft = drafts.get(input);
  if (draft && !draft.held && (draft.outcome === "accepted" || (draft.outcome === "refused" && !isBox(input)))) {
    drafts.delete(input);
  }
  const value = values.get(input) ?? "";
  if (!drafts.has(input) && input.value !== value) input.value = value;
  if (!(input instanceof HTMLInputElement) || isBox(input)) return;
  const share = (input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min));
  input.style.setProperty("--filled", `${100 * share || 0}%`);
}

/**
 * @param {Input} input
 * @param {string} error
 */
function report(input, error) {
  if (!error && input.ariaInvalid !== "true") return;
  set(errorLine(input), { children: error });
  if (!isBox(input)) passing.add(errorLine(input));
  else input.ariaInvalid = String(Boolean(error));
}

/** @param {Input} input */
function discard(input) {
  clearTimeout(drafts.get(input)?.timer);
  drafts.delete(input);
  report(input, "");
  refresh(input);
}

/**
 * Takes an input's properties from a frame.
 * @param {Input} input
 * @param {Props} props
 */
export function follow(input, { value, ...others }) {
  const byOtherMeans = values.get(input) !== String(value) && !justAnswered.has(input);
  assign(input, others);
  values.set(input, String(value));
  if (byOtherMeans && drafts.get(input)?.outcome !== "unanswered") discard(input);
  else refresh(input);
}

/**
 * @param {Input} input
 * @param {Draft} draft
 */
function send(input, draft) {
  clearTimeout(draft.timer);
  const text = input.value;
  if (text === draft.sent) return;
  draft.sent = text;
  /** @param {string} error */
  const answered = (error) => {
    justAnswered.add(input);
    if (drafts.get(input) !== draft || draft.sent !== text) return;
    draft.outcome = error ? "refused" : "accepted";
    report(input, error);
    queueMicrotask(() => refresh(input)); // once the frame has brought the new value
  };
  edit(input.name, text, { step: draft, answered });
}

/** @param {Event} event */
function changed({ target: input }) {
  if (!(isInput(input) && input.name)) return;
  const earlier = drafts.get(input);
  /** @type {Draft} */
  const draft = earlier?.held ? earlier : { held: true, sent: null, outcome: "unanswered", timer: 0 };
  drafts.set(
    input,
    Object.assign(draft, {
      held: isBox(input) || (pressed && input.type === "range"),
      sent: null,
      outcome: "unanswered",
    }),
  );
  clearTimeout(draft.timer);
  if (!isBox(input)) send(input, draft);
  else draft.timer = setTimeout(() => send(input, draft), TYPING_PAUSE_MS);
  refresh(input);
}

/** @param {(input: Input) => boolean} among */
function letGo(among) {
  for (const [input, draft] of drafts) {
    if (!among(input)) continue;
    draft.held = false;
    send(input, draft);
    refresh(input);
  }
}

/**
 * @param {Frame} frame
 * @param {Edit[]} edits
 */
function showErrors({ errors }, edits) {
  const answered = new Set([...justAnswered].filter((input) => errors[input.name]).map(errorLine));
  for (const line of passing) if (!answered.has(line) && passing.delete(line)) set(line, { children: "" });
  if (edits.some(isFreshStart)) {
    for (const [input, { outcome }] of drafts) if (outcome !== "unanswered") discard(input);
  }
  for (const { name } of edits.filter(({ name, answered }) => errors[name] && !answered)) {
    const line = `error-${name.split(":")[0]}`;
    if (document.getElementById(line)?.parentElement?.checkVisibility()) {
      set(line, { children: errors[name] });
      passing.add(line);
    } else say(errors[name] ?? "");
  }
  queueMicrotask(() => justAnswered.clear());
}

export function start() {
  onFrame(showErrors);
  addEventListener("input", changed);
  addEventListener("focusout", ({ target }) => letGo((input) => input === target));
  // A drag, or a key that is held down, is one draft and so one step to undo. Plots keep the focus
  // from moving, so a press elsewhere has to end the typing in a box.
  addEventListener("pointerdown", ({ target }) => {
    pressed = true;
    letGo((input) => input !== target);
  });
  addEventListener("keydown", ({ key, target }) => {
    pressed = true;
    if (key === "Enter") letGo((input) => input === target);
    if (key === "Escape" && isInput(target) && drafts.has(target)) discard(target);
  });
  for (const type of ["pointerup", "keyup", "touchend", "blur"]) {
    addEventListener(type, () => {
      pressed = false;
      letGo((input) => !isBox(input));
    });
  }
}
