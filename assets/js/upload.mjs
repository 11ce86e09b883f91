// Keeps the files of the import dialog, and sends them at each correction. See components/uploads/reading.py.
import { all, around, find, store } from "./dash.mjs";
import { listeners } from "./edits.mjs";
import { say } from "./messages.mjs";
import { zoom } from "./plots.mjs";
import { send } from "./requests.mjs";

const TYPING_PAUSE_MS = 400;
/** @type {Data} Its `files`, the `answers` that they were last read with, and what the server made of them. */
let source = { files: [] };
let [reading, timer] = [new AbortController(), 0];

/** @type {(files: (File | Promise<File[]>)[], isPasted?: boolean) => void} */
function begin(files, isPasted = false) {
  clearTimeout(timer);
  source = { files, isPasted };
  for (const plot of all("#import .plot")) zoom(plot.id);
  store("import-request", { answers: {} });
}

/** @type {(files: File[], limit: number) => Promise<Blob | null>} A copy, since a file may change on disk. */
async function packed(files, limit) {
  if (files.reduce((sum, file) => sum + file.size, 0) > limit) return null;
  const listed = JSON.stringify(files.map((file) => [file.webkitRelativePath || file.name, file.size]));
  return new Blob([`swipt-files ${listed}\n`, ...(await Promise.all(files.map((file) => file.arrayBuffer())))]);
}

/** @type {(request: Data) => Promise<void>} */
export async function read({ answers }) {
  reading.abort();
  reading = new AbortController();
  if (["sheet", "kind"].some((key) => answers[key] !== source.answers?.[key])) source.sample = source.kept = null;
  const [from, { signal }, { limit, refusal, route }] = [source, reading, find("#import-sources").dataset];
  const blank = from.answers ? {} : { choices: [] }; // new files have no questions yet
  /** @type {(content: Data) => unknown} */
  const show = (content) => signal.aborted || store("import-reading", { ...blank, ...content });
  from.answers = answers;
  if (!from.files.length) return void show({});
  show({ working: true });
  from.body ??= Promise.all(from.files).then((files) => packed(files.flat(), limit));
  const files = await from.body.catch(() => false);
  if (!files) return void show({ error: files === null ? refusal : "A file cannot be opened." });
  /** @type {(body: Blob | string, part: string) => Promise<Data | null>} */
  const upload = (body, part, first = `${JSON.stringify(answers)}\n`) =>
    send(`${route}?part=${part}`, { method: "POST", body: new Blob([first, body]), signal }, "choices");
  let reply = await upload(from.sample ?? files, from.sample ? "sample" : "");
  if (reply?.settled) reply = await upload(from.whole ?? files, "whole");
  const { sample, whole, kept, refused, log, ...rest } = reply ?? {};
  Object.assign(from, { log }, sample && { sample, whole, kept });
  show(refused ? { error: refused } : { ...from.kept, ...rest });
}

/** @type {(text: string) => void} */
export function pasted(text) {
  clearTimeout(timer);
  if (text || source.isPasted) timer = setTimeout(begin, TYPING_PAUSE_MS, text ? [new File([text], "")] : [], true);
}

/** @type {(entry: Data, reader?: Data) => Promise<File[]>} A dropped file, or all that lie in a dropped folder. */
async function filesIn(entry, reader = entry.createReader?.()) {
  if (!reader) return [new File([await new Promise(entry.file.bind(entry))], entry.fullPath.slice(1))];
  const some = /** @type {Data[]} */ (await new Promise(reader.readEntries.bind(reader))); // each call gives a part
  return some.length ? (await Promise.all([...some.map((one) => filesIn(one)), filesIn(entry, reader)])).flat() : [];
}

/** @type {(event: Event) => void} It takes the files before `dcc.Upload` would turn all of them into text. */
function picked(event) {
  const giver = Reflect.get(event, "dataTransfer") ?? event.target;
  if (!around(event, "#import") || !giver.files?.[0]) return;
  event.stopPropagation();
  event.preventDefault();
  const dropped = [...(giver.items ?? [])].flatMap((item) => item.webkitGetAsEntry() ?? []);
  begin(dropped.length ? dropped.map((entry) => filesIn(entry)) : [...giver.files]);
  giver.value = ""; // or choosing the same file again, after editing it, would do nothing
}

for (const type of ["change", "drop"]) addEventListener(type, picked, true);
addEventListener("dragover", (event) => around(event, "#import") && event.preventDefault());
listeners.push(({ fresh, refused }, { name }) => {
  if (!fresh || refused || name === "open" || !find("#import").open) return;
  find("#import").close();
  say("Imported. Undo takes it back.");
  for (const key of source.log ? ["readings", "summary"] : []) store(`log-${key}`, source.log[key]);
});
