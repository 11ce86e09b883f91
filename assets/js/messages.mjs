// What the page says about itself, its dialogs, and the clipboard. See components/panels/messages.py.
import { all, find, setProps, store, triggered } from "./dash.mjs";

const LONGEST_QUERY = 2000; // longer links go in the fragment, which no server or proxy sees, and so none can refuse
let [toastTimer, remedy] = [0, () => {}];

/** @type {(link: string) => string} */
export const address = (link) => location.origin + location.pathname + (link.length > LONGEST_QUERY ? "#" : "?") + link;
/** @type {(text: string) => void} */
export const say = (text) => setProps("toast", { children: text });
export const dismiss = () => void (find("#notice-box").hidden || setProps("notice-box", { hidden: true }));
export const closeDialog = () => find(`#${triggered()[0]?.id.close}`).close();
export const [openImport, openReport] = [() => openDialog("import"), () => openDialog("report")];
export const remedied = () => remedy();

/** @type {(text: string) => void} */
export function toasted(text) {
  clearTimeout(toastTimer);
  (all("dialog[open]").at(-1) ?? document.body).append(find("#toast")); // an open dialog lies above all else
  if (text) toastTimer = setTimeout(() => say(""), 3000 + 50 * text.length);
}

/** @type {(title: string, text: string, buttons?: string, action?: () => void) => void} It stays until dismissed. */
export function notify(title, text, buttons = "", action = () => {}) {
  remedy = action;
  setProps("notice-title", { children: title });
  setProps("notice-text", { children: text });
  setProps("notice-box", { hidden: false, "data-remedies": buttons });
}

/** @type {(name: string) => void} Its panel fills it only while it is open. */
export function openDialog(name) {
  if (find(`#${name}`).open) return;
  Object.assign(find(`#${name}`), { onclose: () => store(`${name}-open`, false) }).showModal();
  store(`${name}-open`, true);
}

/** @type {(content: {what: string, text?: string, link?: string}) => Promise<void>} */
export async function copy({ what, link = "", text = address(link) }) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`);
  } catch {
    find("#copy").showModal(); // the clipboard is closed to plain HTTP and to embedded pages
    Object.assign(find("#copy-text"), { value: text }).focus();
    find("#copy-text").select();
  }
}
