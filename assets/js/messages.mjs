// What the page says about itself: in passing, until dismissed, or for as long as it is true.
import { actions } from "./actions.mjs";
import { byId, node, root, set } from "./dom.mjs";

let toastTimer = 0;

/** @param {string} text */
export function say(text) {
  // An open dialog lies above all else, so the message has to be inside it.
  ([...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body).append(byId("toast"));
  set("toast", { children: text });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => set("toast", { children: "" }), 3000 + 50 * text.length);
}

/**
 * A message that stays until it is dismissed.
 * @param {string} title
 * @param {string[]} lines
 * @param {Record<string, () => unknown>} remedies Further buttons, by label.
 */
export function notify(title, lines, remedies = {}) {
  actions.remedy = (label) => {
    dismiss();
    remedies[label]?.();
  };
  const buttons = [...Object.keys(remedies), "Dismiss"].map((label) =>
    node("button", { "data-action": "remedy", "data-value": label, children: label }),
  );
  const body = [node("b", { children: title }), ...lines.map((line) => node("div", { children: line }))];
  const parts = [node("div", { children: body }), node("div", { className: "tools", children: buttons })];
  set("notice", { children: node("div", { className: "note warn", children: parts }) });
}

export const dismiss = () => set("notice", { children: "" });

/** @type {Map<string, string>} */
const troubles = new Map();

/**
 * Names a trouble that the page is trying to overcome, or with no text ends it.
 * @param {string} subject
 * @param {string} text
 */
export function trouble(subject, text = "") {
  if ((troubles.get(subject) ?? "") === text) return;
  troubles.set(subject, text);
  set("connection", { children: [...troubles.values()].join(" ").trim() });
}

let tasks = 0;

/**
 * Shows that the page is working until this settles.
 * @template T
 * @param {Promise<T>} work
 */
export function showingWork(work) {
  root.toggleAttribute("data-working", ++tasks > 0);
  return work.finally(() => root.toggleAttribute("data-working", --tasks > 0));
}
