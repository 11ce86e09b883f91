// Keeps the file of the import dialog. Each correction sends it again or, if it is large, the sample that the
// server drew from it. See components/panels/import_dialog.py.
import { all, around, find, store } from "./dash.mjs";
import { listeners } from "./edits.mjs";
import { openDialog, say } from "./messages.mjs";
import { zoom } from "./plots.mjs";
import { send } from "./requests.mjs";

const TYPING_PAUSE_MS = 400;
/** @type {Data} Its `file`, and the `kind` and `answers` that it was last read with, and what the server made of it. */
let source = { kind: "users" };
let [reading, timer] = [new AbortController(), 0];

export const openImport = () => openDialog("import");
/** @type {(text: string) => Blob} */
const fromBase64 = (text) => new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);

/** @type {(file: Blob | null) => void} */
function begin(file) {
  clearTimeout(timer);
  source = { kind: source.kind, file, isPasted: !(file instanceof File) };
  for (const plot of all("#import .plot")) zoom(plot.id);
  store("import-request", { kind: source.kind, answers: {} });
}

/** @type {(request: Data) => Promise<void>} */
export async function read({ kind, answers }) {
  reading.abort();
  reading = new AbortController();
  if (kind !== source.kind) source = { kind };
  if (answers.sheet !== source.answers?.sheet) source.sample = source.sheet = null;
  const [from, { signal }, { limit, refusal, route }] = [source, reading, find("#import-sources").dataset];
  const blank = from.answers ? {} : { choices: [] }; // a new file has no questions yet
  from.answers = answers;
  /** @type {(content: Data) => unknown} */
  const show = (content) => signal.aborted || store("import-reading", { ...blank, ...content });
  if (!from.file || from.file.size > limit) return void show(from.file ? { error: refusal } : {});
  show({ working: true });
  // A copy, because a file that changes on disk can no longer be sent.
  const bytes = from.file instanceof File ? await from.file.arrayBuffer().catch(() => null) : from.file;
  if (!bytes) return void show({ error: "The file cannot be opened." });
  from.file = new Blob([bytes]);
  /** @type {(body: Blob, part: string) => Promise<Data | null>} */
  const upload = (body, part) => {
    const query = new URLSearchParams({ kind, answers: JSON.stringify(answers), part });
    return send(`${route}?${query}`, { method: "POST", body, signal }, "choices");
  };
  let reply = await upload(from.sample ?? from.file, from.sample ? "sample" : "");
  if (reply?.settled) reply = await upload(from.whole ?? from.file, "whole");
  const { sample, whole, sheet, refused, log, ...rest } = reply ?? {};
  if (sample) Object.assign(from, { sample: fromBase64(sample), whole: whole && fromBase64(whole), sheet });
  from.log = log;
  show(refused ? { error: refused } : { ...rest, sheet: from.sheet });
}

/** @type {(text: string) => void} */
export function pasted(text) {
  clearTimeout(timer);
  if (text || source.isPasted) timer = setTimeout(() => begin(text ? new Blob([text]) : null), TYPING_PAUSE_MS);
}

/** @type {(event: Event) => void} It takes the file before `dcc.Upload` would turn all of it into text. */
function picked(event) {
  const files = around(event, "#import") && (Reflect.get(event, "dataTransfer") ?? event.target).files;
  if (!files?.[0]) return;
  event.stopPropagation();
  event.preventDefault();
  find("#import [type=file]").files = files;
  begin(files[0]);
}

for (const type of ["change", "drop"]) addEventListener(type, picked, true);
addEventListener("dragover", (event) => around(event, "#import") && event.preventDefault());
// Without this, choosing the same file again after editing it would do nothing.
addEventListener("click", (event) => Object.assign(around(event, "#import [type=file]") ?? {}, { value: "" }));

listeners.push(({ fresh, refused }, { name }) => {
  if (!fresh || refused || name === "open" || !find("#import").open) return;
  find("#import").close();
  say("Imported. Undo takes it back.");
  for (const key of source.log ? ["readings", "names"] : []) store(`log-${key}`, source.log[key]);
});
