// Turns the use of buttons, sliders, boxes and lists into edits and actions.
import { all, around, find, setProps, store, triggered } from "./dash.mjs";
import { edit, entered, idle } from "./edits.mjs";

const [TYPING_PAUSE_MS, BOX] = [350, `[id^='{"box"']`];
/** Dash reports every new value. The sliders in `moved` got theirs from the user, and not from the server. */
const [moved, clicks] = [new Set(), new Map()];
/** A drag, or a key that is held down, is one step to undo. `accepted` is where its slider last stood by right. */
export let gesture = { accepted: "" };
/** @type {{input: HTMLInputElement, timer?: number} | null} So is the typing in a box. */
export let typing = null;

export function clicked() {
  for (const { key, id, value } of triggered()) {
    // Quick clicks can arrive as one. A button that is drawn anew counts from 1 again.
    for (let count = Math.max(value - (clicks.get(key) ?? 0), 1); count > 0; count--) {
      if (id.edit) edit(id.edit, id.value);
      if (id.action) idle().then(() => store(`action-${id.action}`, { value: id.value }));
    }
    clicks.set(key, value);
  }
}

export function slid() {
  for (const { id, value } of triggered().filter(({ key }) => moved.delete(key))) {
    const step = gesture;
    const failed = () => step.accepted && setProps(id, { value: step.accepted });
    const answered = (refused = false) => refused || Object.assign(step, { accepted: value });
    edit(`slide:${id.slider}`, value, { slider: id.slider, step, answered, failed });
  }
}

/** @type {(finished: boolean, input?: HTMLInputElement, name?: string) => void} */
function sendTyped(finished, input = typing?.input, name = "") {
  if (!input) return;
  const { box } = JSON.parse(input.id);
  clearTimeout(typing?.timer);
  edit(name || box, input.value, { box, finished, step: typing ?? {} });
  if (finished) typing = null;
}

addEventListener("input", (event) => {
  const input = around(event, `[type=range], ${BOX}`);
  if (!input) return;
  entered.set(input.id, input.value);
  if (input.type === "range") return void moved.add(input.id);
  clearTimeout(typing?.timer);
  typing ??= { input };
  typing.timer = setTimeout(() => sendTyped(false), TYPING_PAUSE_MS);
});
addEventListener("focusout", () => sendTyped(true));
document.addEventListener("pointerdown", (event) => {
  gesture = { accepted: around(event, "input")?.value };
  if (event.target !== typing?.input) sendTyped(true); // since plots keep the focus from moving
  // While the slider of N is held, the orders above it must not grow and push it from under the pointer.
  if (around(event, "#field-n")) find("#orders").style.height = getComputedStyle(find("#orders")).height;
});
for (const end of ["pointerup", "touchend"]) addEventListener(end, () => find("#orders").removeAttribute("style"));
document.addEventListener("keydown", (event) => {
  if (!event.repeat) gesture = { accepted: around(event, "input")?.value };
  if (event.key === "Enter") sendTyped(true);
  if (event.key === "Escape") sendTyped(true, around(event, BOX), "discard");
});
// Dash reports neither the value of an `html.Select` nor a click within Markdown. `dcc.Input` takes no ARIA.
addEventListener("change", (event) => {
  const list = around(event, "select");
  if (list?.name) edit(list.name, list.value);
  else if (list) store("action-answer", { value: `${list.dataset.answer}=${list.value}` });
});
addEventListener("click", (event) => {
  const button = around(event, "button[name]");
  if (button) edit(button.name, button.value);
});
addEventListener("drawn", () => {
  for (const list of all("select[name]")) list.value = list.dataset.chosen ?? "";
  for (const box of all(BOX)) box.ariaInvalid = `${!!find(`[id='${box.id.replace("box", "error")}']:not(:empty)`)}`;
});
