// Turns the use of buttons, boxes and lists into edits and actions.
import { closest, findAll, findComponent, store, triggered } from "./dash.mjs";
import { edit, entered, idle } from "./edits.mjs";

/** What is typed is sent after a pause of this length, without waiting for Enter. */
const TYPING_PAUSE_MS = 350;
const BOX = `[id^='{"box"']`;

/**
 * By the id of each button, the `n_clicks` that has been acted on.
 * @type {Map<string, number>}
 */
const clicks = new Map();
/**
 * The present drag, or the key that is held down. It is one step to undo.
 * `accepted` is the last position of its slider that the server has accepted.
 * @type {{accepted?: string}}
 */
export let gesture = {};
/**
 * The typing that is under way in a box. It is one step to undo.
 * @type {{input: HTMLInputElement, timer?: number} | null}
 */
export let typing = null;

/** Make the edit, or start the action, that the id of a clicked button names. */
export function clicked() {
  for (const { key, id, value } of triggered()) {
    // Quick clicks can arrive as one. A button that is drawn anew counts from 1 again.
    const newClicks = Math.max(value - (clicks.get(key) ?? 0), 1);
    for (let click = 0; click < newClicks; click++) {
      if (id.edit) edit(id.edit, id.value);
      if (id.action) idle().then(() => store(`action-${id.action}`, { value: id.value }));
    }
    clicks.set(key, value);
  }
}

/**
 * Send the text of a box.
 * @param {HTMLInputElement} input
 * @param {boolean} finished Whether the typing has ended.
 * @param {string} [name] The edit to make, if not the box's own.
 */
function sendBox(input, finished, name) {
  const { box } = JSON.parse(input.id);
  clearTimeout(typing?.timer);
  edit(name ?? box, input.value, { box, finished, step: typing ?? {} });
  if (finished) typing = null;
}

/** End the typing that is under way, if any, and send its text. */
function finishTyping() {
  if (typing) sendBox(typing.input, true);
}

/**
 * Note what the user has put into a box, and send it once the typing pauses.
 * @param {Event} event
 */
function onInput(event) {
  const input = closest(event, BOX);
  if (!input) return;
  entered.set(input.id, input.value);
  typing ??= { input };
  const typedIn = typing.input;
  clearTimeout(typing.timer);
  typing.timer = setTimeout(() => sendBox(typedIn, false), TYPING_PAUSE_MS);
}

/**
 * Begin a new step to undo.
 * @param {Event} event
 */
function beginGesture(event) {
  gesture = { accepted: closest(event, "input")?.value };
}

/**
 * Begin a gesture, and end any typing elsewhere: a plot keeps the focus from leaving its box.
 * @param {PointerEvent} event
 */
function onPointerDown(event) {
  beginGesture(event);
  if (event.target !== typing?.input) finishTyping();
}

/**
 * Begin a gesture at each new key. Enter ends the typing, and Escape discards refused text.
 * @param {KeyboardEvent} event
 */
function onKeyDown(event) {
  if (!event.repeat) beginGesture(event);
  if (event.key === "Enter") finishTyping();
  const box = closest(event, BOX);
  if (event.key === "Escape" && box) sendBox(box, true, "discard");
}

/**
 * Make the edit that a list names, or answer the question about a file that it asks.
 * Dash does not report the value of an `html.Select`.
 * @param {Event} event
 */
function onListChange(event) {
  const list = closest(event, "select");
  if (!list) return;
  if (list.name) edit(list.name, list.value);
  else store("action-answer", { value: `${list.dataset.answer}=${list.value}` });
}

/**
 * Make the edit that a button within Markdown names. Dash does not report such a click.
 * @param {MouseEvent} event
 */
function onMarkdownClick(event) {
  const button = closest(event, "button[name]");
  if (button) edit(button.name, button.value);
}

/** Set what Dash's components cannot: the value of each list, and whether a box is invalid. */
function completeInputs() {
  for (const list of findAll("select[name]")) list.value = list.dataset.chosen ?? "";
  for (const input of findAll(BOX)) {
    const errorLine = findComponent({ error: JSON.parse(input.id).box });
    input.ariaInvalid = String(Boolean(errorLine?.textContent));
  }
}

addEventListener("input", onInput);
addEventListener("focusout", finishTyping);
// On the document, so that these run before the other modules' listeners on the window.
document.addEventListener("pointerdown", onPointerDown);
document.addEventListener("keydown", onKeyDown);
addEventListener("change", onListChange);
addEventListener("click", onMarkdownClick);
addEventListener("drawn", completeInputs);
