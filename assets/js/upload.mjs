// Keeps the files of the import dialog, and sends them at each correction.
// The server's end is components/uploads/reading.py.
import { closest, find, findAll, store } from "./dash.mjs";
import { afterEachEdit } from "./edits.mjs";
import { keepLog } from "./logs.mjs";
import { say } from "./messages.mjs";
import { zoom } from "./plots.mjs";
import { send } from "./requests.mjs";

/** Pasted or typed text is read after a pause of this length. */
const TYPING_PAUSE_MS = 400;
/** The answers that choose what is read of a file, so that its sample no longer holds. */
const ANSWERS_BEFORE_SAMPLING = ["sheet", "kind"];

/**
 * The files that are being imported, and what is known of them so far.
 * @typedef {object} Source
 * @property {(File | Promise<File[]>)[]} files A dropped folder is listed in the background.
 * @property {boolean} [isPasted]
 * @property {Data} [answers] Those that the files were last read with.
 * @property {Promise<Blob | null>} [body] The files, packed for the server.
 * @property {string} [sample] A part of a large file, on which the questions are settled.
 * @property {string} [whole] All of a large file, in a form that is quicker to read.
 * @property {Data} [kept] What the server said of the file, and cannot tell from its sample.
 * @property {import("./logs.mjs").Log} [log] The readings and the summary of a log.
 */

/** @type {Source} */
let source = { files: [] };
/** Aborts the reading that is under way. */
let reading = new AbortController();
let typingTimer = 0;

/**
 * Start the import of new files.
 * @param {Source["files"]} files
 * @param {boolean} [isPasted]
 */
function begin(files, isPasted = false) {
  clearTimeout(typingTimer);
  source = { files, isPasted };
  for (const plot of findAll("#import .plot")) zoom(plot.id);
  store("import-request", { answers: {} });
}

/**
 * Pack files into one body: a line that lists their names and sizes, and then their bytes.
 * It is a copy, since a file may change on disk.
 * @param {Source["files"]} picked
 * @param {number} limit In bytes.
 * @returns {Promise<Blob | null>} Null if they are larger than the limit.
 */
async function pack(picked, limit) {
  const files = (await Promise.all(picked)).flat();
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > limit) return null;
  const listed = files.map((file) => [file.webkitRelativePath || file.name, file.size]);
  const contents = await Promise.all(files.map((file) => file.arrayBuffer()));
  return new Blob([`swipt-files ${JSON.stringify(listed)}\n`, ...contents]);
}

/**
 * Have the files read with the answers so far, and hand the result to the dialog.
 * @param {{answers: Data}} request
 * @returns {Promise<void>}
 */
export async function read({ answers }) {
  reading.abort();
  reading = new AbortController();
  // Other files may be picked while this waits, so it keeps to its own.
  const { signal } = reading;
  const current = source;

  if (ANSWERS_BEFORE_SAMPLING.some((key) => answers[key] !== current.answers?.[key])) {
    current.sample = undefined;
    current.kept = undefined;
  }
  const noQuestionsYet = current.answers ? {} : { choices: [] };
  current.answers = answers;

  /** @param {Data} content */
  function show(content) {
    if (!signal.aborted) store("import-reading", { ...noQuestionsYet, ...content });
  }

  if (current.files.length === 0) {
    show({});
    return;
  }
  show({ working: true });
  show(await readSource(current, answers, signal));
}

/**
 * Send a source to the server: of a large file only its sample, until no question is left.
 * @param {Source} current It keeps what the server returns for later requests.
 * @param {Data} answers
 * @param {AbortSignal} signal
 * @returns {Promise<Data>} What the dialog is to show.
 */
async function readSource(current, answers, signal) {
  const { limit, refusal, route } = find("#import-sources").dataset;
  current.body ??= pack(current.files, Number(limit));
  let files;
  try {
    files = await current.body;
  } catch {
    return { error: "A file cannot be opened." };
  }
  if (!files) return { error: refusal };

  /**
   * @param {Blob | string} content
   * @param {string} part "sample", "whole", or "" for files as they were picked.
   */
  function upload(content, part) {
    const body = new Blob([`${JSON.stringify(answers)}\n`, content]);
    return send(`${route}?part=${part}`, { method: "POST", body, signal }, "choices");
  }

  let reply = await (current.sample ? upload(current.sample, "sample") : upload(files, ""));
  if (reply?.settled) reply = await upload(current.whole ?? files, "whole");

  const { sample, whole, kept, refused, log, ...forTheDialog } = reply ?? {};
  current.log = log;
  if (sample) Object.assign(current, { sample, whole, kept });
  return refused ? { error: refused } : { ...current.kept, ...forTheDialog };
}

/**
 * Import the text of the paste box as a file. Emptying the box does not drop picked files.
 * @param {string} text
 */
export function pasted(text) {
  clearTimeout(typingTimer);
  if (!text && !source.isPasted) return;
  const files = text ? [new File([text], "")] : [];
  typingTimer = setTimeout(() => begin(files, true), TYPING_PAUSE_MS);
}

/**
 * Return a dropped file, or all that lie in a dropped folder, each named by its path.
 * @param {Data} entry A `FileSystemEntry`.
 * @returns {Promise<File[]>}
 */
async function filesIn(entry) {
  if (!entry.isDirectory) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = entry.createReader();
  const children = [];
  // Each call gives a part of the folder, and the last one nothing.
  while (true) {
    const part = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (part.length === 0) break;
    children.push(...part);
  }
  return (await Promise.all(children.map(filesIn))).flat();
}

/**
 * Take the files that are picked or dropped, before `dcc.Upload` turns all of them into text.
 * @param {Event} event
 */
function takeFiles(event) {
  const holder = Reflect.get(event, "dataTransfer") ?? event.target;
  if (!closest(event, "#import") || !holder.files?.[0]) return;
  event.stopPropagation();
  event.preventDefault();
  const items = [...(holder.items ?? [])];
  const dropped = items.map((item) => item.webkitGetAsEntry()).filter(Boolean);
  begin(dropped.length > 0 ? dropped.map(filesIn) : [...holder.files]);
  holder.value = ""; // or picking the same file again, after editing it, would do nothing
}

/**
 * Let files be dropped on the dialog. The browser would otherwise open them itself.
 * @param {DragEvent} event
 */
function allowDrop(event) {
  if (closest(event, "#import")) event.preventDefault();
}

/**
 * Close the dialog once its offer is applied, and keep a log's readings for the report.
 * @param {Outcome} outcome
 * @param {Edit} made
 */
function finishImport({ fresh, refused }, { name }) {
  const dialog = find("#import");
  const isApplied = dialog.open && fresh && !refused && name !== "open";
  if (!isApplied) return;
  dialog.close();
  say("Imported. Undo takes it back.");
  if (source.log) keepLog(source.log);
}

addEventListener("change", takeFiles, { capture: true });
addEventListener("drop", takeFiles, { capture: true });
addEventListener("dragover", allowDrop);
afterEachEdit(finishImport);
