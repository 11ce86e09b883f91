// What the page says about itself, and the clipboard. See components/panels/messages.py.
import { all, find, setProps, store, triggered } from "./dash.mjs";

// Longer links go in the fragment, which servers and proxies never see and so cannot refuse.
const LONGEST_QUERY = 2000;
let [toastTimer, retry] = [0, () => {}];

/** @type {(link: string) => string} */
export const address = (link) => location.origin + location.pathname + (link.length > LONGEST_QUERY ? "#" : "?") + link;

/** @type {(text: string) => void} */
export const say = (text) => setProps("toast", { children: text });

/** @type {(text: string) => void} */
export function toasted(text) {
  clearTimeout(toastTimer);
  (all("dialog[open]").at(-1) ?? document.body).append(find("#toast")); // an open dialog lies above all else
  if (text) toastTimer = setTimeout(() => say(""), 3000 + 50 * text.length);
}

/** @type {(title: string, lines: string[], remedies?: string, again?: () => void) => void} It stays until dismissed. */
export function notify(title, lines, remedies = "", again = () => {}) {
  retry = again;
  setProps("notice-title", { children: title });
  setProps("notice-text", { children: lines.join("\n") });
  setProps("notice-box", { hidden: false, "data-remedies": remedies });
}

export const dismiss = () => find("#notice-box").hidden || setProps("notice-box", { hidden: true });

/** @type {(name: string) => void} Its panel fills it only while it is open. */
export function openDialog(name) {
  if (find(`#${name}`).open) return;
  Object.assign(find(`#${name}`), { onclose: () => store(`${name}-open`, false) }).showModal();
  store(`${name}-open`, true);
}

export function remedied() {
  const remedy = triggered()[0]?.id.remedy;
  dismiss();
  if (remedy === "retry") retry();
  if (remedy === "reload") location.reload();
}

/** @type {(content: {what: string, text?: string, link?: string}) => Promise<void>} */
export async function copy({ what, link = "", text = address(link) }) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`);
  } catch {
    // The clipboard is closed to plain HTTP and to embedded pages. There the text is shown instead.
    find("#copy").showModal();
    Object.assign(find("#copy-text"), { value: text }).focus();
    find("#copy-text").select();
  }
}

// Dash fetches the scripts for formulas and tables late, and never twice.
addEventListener("latefailure", () =>
  notify("A part of the page could not be loaded.", ["Your settings are kept."], "reload"),
);
