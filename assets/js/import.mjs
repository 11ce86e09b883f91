// The import dialog. The file stays in the browser. Each correction sends it again or, if it is
// large, the sample that the server drew from it.
import { actions } from "./actions.mjs";
import { offerCheck } from "./check.mjs";
import { all, around, byId, dialog, set } from "./dom.mjs";
import { edit } from "./loop.mjs";
import { say } from "./messages.mjs";
import * as plots from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";
import { blobOf } from "./taking.mjs";

const TYPING_PAUSE_MS = 400;

/** @param {string} name */
const part = (name) => /** @type {HTMLInputElement} */ (byId(`import-${name}`));

let kind = "users";
/** @type {{file: Blob, sample?: Blob, whole?: Blob} | null} */
let source = null;
/** @type {Record<string, string>} */
let answers = {};
/** @type {import("./check.mjs").Log | undefined} */
let log;
let latest = {};

/** @param {string[]} shown The plots that there are figures for. */
function showPlots(shown) {
  for (const card of all(dialog("import"), ".plot-card")) card.hidden = !shown.includes(card.id.replace(/-card$/, ""));
}

/** @param {string} status */
function show(status, tone = "") {
  set("import-status", { children: status, className: `note ${tone}` });
  // What an earlier reading offered must not be applied by mistake.
  set("import-result", { children: [] });
  showPlots([]);
}

async function read() {
  const [mine, from] = [{}, source];
  latest = mine;
  const wanted = () => latest === mine;
  const { limit, refusal } = part("file").dataset;
  if (!from) return show("");
  if (from.file.size > Number(limit)) return show(`${refusal} The scenario is unchanged.`, "bad");
  show("Reading…", "working");
  if (from.file instanceof File) {
    // A copy, because a file that changes on disk can no longer be sent.
    const bytes = await from.file.arrayBuffer().catch(() => null);
    if (!bytes) return wanted() && show("The file cannot be opened.", "bad");
    from.file = new Blob([bytes]);
  }
  /**
   * @param {Blob} data
   * @param {string} part
   */
  const send = (data, part) => ask("upload", data, { query: { kind, answers: JSON.stringify(answers), part }, wanted });
  try {
    let reply = await send(from.sample ?? from.file, from.sample ? "sample" : "");
    if (reply?.settled) reply = await send(from.whole ?? from.file, "whole");
    if (!reply) return;
    if (reply.sample) Object.assign(from, { sample: blobOf(reply.sample), whole: reply.whole && blobOf(reply.whole) });
    log = reply.log;
    for (const [id, props] of Object.entries(reply.props)) set(id, props);
    showPlots(Object.keys(reply.figures));
    for (const [id, figure] of Object.entries(reply.figures)) plots.show(id, figure);
    part("result").querySelector(".primary")?.scrollIntoView({ block: "nearest" });
  } catch (error) {
    if (wanted()) show(`${reasonOf(error)} The scenario is unchanged.`, "bad");
  }
}

/** @param {Blob | null} file */
function begin(file) {
  [source, answers] = [file && { file }, {}];
  for (const name of ["sheet", "choices", "preview"]) set(`import-${name}`, { children: [] });
  read();
}

/**
 * @param {string} key
 * @param {string} value
 */
function answer(key, value) {
  // Answers that came after this one were about a reading that no longer holds.
  const keys = all(part("answers"), "[data-answer]").map((other) => other.dataset.answer ?? "");
  for (const later of keys.slice(keys.indexOf(key) + 1)) if (later !== "tx_dbm") delete answers[later];
  answers[key] = value;
  if (key === "sheet" && source) {
    source = { file: source.file };
    set("import-sheet", { children: [] });
  }
  read();
}

/** @param {HTMLElement} control */
function answered(control) {
  const sources = control.matches("fieldset") ? all(control, ":checked") : [control];
  answer(control.dataset.answer ?? "", sources.map((one) => /** @type {HTMLInputElement} */ (one).value).join());
}

/**
 * @param {string} name
 * @param {string} link
 */
function take(name, link) {
  /** @param {string} error */
  const answered = (error) => {
    if (error) return set("import-status", { children: error, className: "note bad" });
    dialog("import").close();
    say("Imported. Undo takes it back.");
    if (log) offerCheck(log);
  };
  edit(name, link, { answered });
}

/** @param {string} next */
function chooseKind(next) {
  kind = next;
  for (const button of all(document, "[data-action=kind]")) {
    button.ariaPressed = String(button.dataset.value === kind);
    if (button.dataset.value === kind) set("import-help", { children: button.dataset.help });
  }
  for (const name of ["file", "paste"]) part(name).value = "";
  begin(null);
}

export function start() {
  const [box, picker] = [dialog("import"), part("file")];
  actions.import = (wanted) => {
    if (wanted) actions.kind?.(wanted);
    box.showModal();
  };
  actions.kind = (next) => next === kind || chooseKind(next);
  actions.answer = (pair) => answer(pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1));
  actions.take = (values) => take("merge", values);
  actions.load = (link) => take("load", link);
  actions.lesson = (packed) => take("lesson", packed);
  chooseKind(kind);
  // Without this, choosing the same file again after editing it would do nothing.
  picker.addEventListener("click", () => Object.assign(picker, { value: "" }));
  box.addEventListener("change", (event) => {
    const control = around(event, "[data-answer]");
    if (control) answered(control);
    else if (event.target === picker && picker.files?.[0]) begin(picker.files[0]);
  });
  let timer = 0;
  part("paste").addEventListener("input", () => {
    const { value } = part("paste");
    clearTimeout(timer);
    timer = setTimeout(() => begin(value ? new Blob([value]) : null), TYPING_PAUSE_MS);
  });
  box.addEventListener("dragover", (event) => event.preventDefault());
  box.addEventListener("drop", (event) => {
    const files = event.dataTransfer?.files;
    if (!files?.[0]) return;
    event.preventDefault();
    picker.files = files;
    begin(files[0]);
  });
}
