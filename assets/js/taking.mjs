// Handing text and files to the user.
import { byId, dialog } from "./dom.mjs";
import { say } from "./messages.mjs";

/** @param {string} text In base 64. */
export function blobOf(text) {
  const letters = atob(text);
  return new Blob([new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i))]);
}

/**
 * @param {string} name
 * @param {Blob | string} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { download: name, href }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The clipboard is closed to plain HTTP and to embedded pages. There the text is shown instead.
 * @param {string} text
 * @param {string} what
 */
export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`);
  } catch {
    const box = /** @type {HTMLTextAreaElement} */ (byId("copy-text"));
    box.value = text;
    dialog("copy").showModal();
    box.focus();
    box.select();
  }
}
