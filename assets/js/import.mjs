// The import dialog. The file stays in the browser, and is sent again with each correction.
import { actions } from "./actions.mjs";
import { all, around, byId, dialog, set } from "./dom.mjs";
import { edit } from "./loop.mjs";
import { say } from "./messages.mjs";
import * as plots from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";

const TYPING_PAUSE_MS = 400;

/** @param {string} name */
const part = (name) => /** @type {HTMLInputElement} */ (byId(`import-${name}`));

let kind = "users";
/** @type {Blob | null} */
let file = null;
/** @type {Record<string, string>} */
let answers = {};
let latest = {};

/** @param {string} status */
function show(status, tone = "") {
  set("import-status", { children: status, className: `note ${tone}` });
  // What an earlier reading offered must not be applied by mistake.
  set("import-result", { children: [] });
  set("fit-card", { hidden: true });
}

async function read() {
  const mine = {};
  latest = mine;
  const wanted = () => latest === mine;
  const { limit, refusal } = part("file").dataset;
  if (!file) return show("");
  if (file.size > Number(limit)) return show(`${refusal} The scenario is unchanged.`, "bad");
  show("Reading…");
  // A copy, because a file that changes on disk can no longer be sent.
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!wanted()) return;
  file = bytes && new Blob([bytes]);
  if (!file) return show("The file cannot be opened.", "bad");
  try {
    const reply = await ask("upload", file, { query: { kind, answers: JSON.stringify(answers) }, wanted });
    if (!reply) return;
    for (const [id, props] of Object.entries(reply.props)) set(id, props);
    if (!reply.figures.fit) return;
    plots.show("fit", reply.figures.fit);
    byId("fit-card").scrollIntoView({ block: "nearest" });
  } catch (error) {
    if (wanted()) show(`${reasonOf(error)} The scenario is unchanged.`, "bad");
  }
}

/** @param {Blob | null} next */
function begin(next) {
  [file, answers] = [next, {}];
  for (const name of ["choices", "preview"]) set(`import-${name}`, { children: [] });
  read();
}

/** @param {HTMLElement} control */
function answered(control) {
  const key = control.dataset.answer ?? "";
  // Answers that came after this one were about a reading that no longer holds.
  const keys = all(part("choices"), "[data-answer]").map((other) => other.dataset.answer ?? "");
  for (const later of keys.slice(keys.indexOf(key) + 1)) if (later !== "tx_dbm") delete answers[later];
  const sources = control.matches("fieldset") ? all(control, ":checked") : [control];
  answers[key] = sources.map((source) => /** @type {HTMLInputElement} */ (source).value).join();
  read();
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
    say("Imported.");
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
  begin(file);
}

export function start() {
  const [box, picker] = [dialog("import"), part("file")];
  actions.import = () => box.showModal();
  actions.kind = chooseKind;
  actions.take = (values) => take("merge", values);
  actions.open = (link) => take("open", link);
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
