// What the page says about itself, its dialogs, and the clipboard.
// Their layout is in components/panels/messages.py.
import { find, findAll, setProps, store, triggered } from "./dash.mjs";

/** Longer links go into the fragment, which no server or proxy sees, and so none can refuse. */
const LONGEST_QUERY = 2000;
/** A toast stays for long enough to notice it, and then to read it. */
const TOAST_MS = 3000;
const TOAST_MS_PER_CHARACTER = 50;

let toastTimer = 0;
/** What the button of the present notice does. */
let remedy = () => {};

/**
 * Return the whole address of a link.
 * @param {string} link
 * @returns {string}
 */
export function address(link) {
  const mark = link.length > LONGEST_QUERY ? "#" : "?";
  return location.origin + location.pathname + mark + link;
}

/**
 * Show a toast: a short message that goes by itself.
 * @param {string} text
 */
export function say(text) {
  setProps("toast", { children: text });
}

/**
 * Bring a new toast to the front, and have it removed later. The server sets toasts too.
 * @param {string} text
 */
export function toasted(text) {
  clearTimeout(toastTimer);
  const frontmost = findAll("dialog[open]").at(-1) ?? document.body; // a dialog lies above all else
  frontmost.append(find("#toast"));
  if (text) toastTimer = setTimeout(() => say(""), TOAST_MS + TOAST_MS_PER_CHARACTER * text.length);
}

/**
 * Show a notice, which stays until it is dismissed.
 * @param {string} title
 * @param {string} text
 * @param {string} [buttons] Those to offer, with spaces between: "retry", "afresh" or "reload".
 * @param {() => void} [action] What "retry" or "reload" does.
 */
export function notify(title, text, buttons = "", action = () => {}) {
  remedy = action;
  setProps("notice-title", { children: title });
  setProps("notice-text", { children: text });
  setProps("notice-box", { hidden: false, "data-remedies": buttons });
}

/** Do what the notice has offered. */
export function remedied() {
  remedy();
}

/** Hide the notice. */
export function dismiss() {
  if (!find("#notice-box").hidden) setProps("notice-box", { hidden: true });
}

/**
 * Open a dialog, and tell its panel, which fills it only while it is open.
 * @param {string} name
 */
export function openDialog(name) {
  const dialog = find(`#${name}`);
  if (dialog.open) return;
  dialog.onclose = () => store(`${name}-open`, false);
  dialog.showModal();
  store(`${name}-open`, true);
}

/** Open the dialog that imports files. */
export function openImport() {
  openDialog("import");
}

/** Open the dialog with the report. */
export function openReport() {
  openDialog("report");
}

/** Close the dialog whose button was clicked. */
export function closeDialog() {
  const [button] = triggered();
  find(`#${button?.id.close}`).close();
}

/**
 * Put a text, or else the address of a link, on the clipboard.
 * The clipboard is closed to plain HTTP and to embedded pages. There a dialog shows the text.
 * @param {{what: string, text?: string, link?: string}} content `what` names it in the toast.
 * @returns {Promise<void>}
 */
export async function copy({ what, link = "", text = address(link) }) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`);
  } catch {
    find("#copy").showModal();
    const box = find("#copy-text");
    box.value = text;
    box.focus();
    box.select();
  }
}
