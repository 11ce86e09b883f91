// Turns the moves of sliders into edits. A slider's value is the index of one of its stops.
// See components/state/sliders.py.
import { closest, find, findAll, findComponent, setProps } from "./dash.mjs";
import { afterEachEdit, edit, entered, isIdleExceptFor, release } from "./edits.mjs";
import { gesture } from "./inputs.mjs";
import { askForPreviews, hasPreview, takeBackPreview } from "./previews.mjs";

const SLIDER = "[type=range]";
/** The edit of a stop that has a preview is sent once the slider has rested for this long. */
const PAUSE_MS = 300;

/** What is down on a slider: "pointer", "key", or nothing. */
let heldBy = "";
/** The index of the stop that `moveNear` last reached since the slider was taken, or else −1. */
let lastMovedTo = -1;
/**
 * The windows that the sliders of gains have yet to move to.
 * @type {Outcome["windows"]}
 */
let windows = {};

/**
 * Return a slider's name, the texts of its stops, and the one that it stands at.
 * @param {HTMLInputElement} input
 * @returns {{slider: string, stops: string[], stop: string}}
 */
function describe(input) {
  const stops = input.labels?.[0]?.dataset.stops?.split(" ") ?? [];
  return { slider: JSON.parse(input.id).slider, stops, stop: stops[input.valueAsNumber] ?? "" };
}

/**
 * Make the edit of the stop that a slider has been moved to.
 * @param {Event} event
 */
function onMove(event) {
  const input = closest(event, SLIDER);
  if (input) move(input, input.valueAsNumber);
}

/**
 * Move a slider to the stop that is nearest to a value, as if its thumb were dragged there.
 * @param {HTMLInputElement} input
 * @param {number} value
 */
export function moveNear(input, value) {
  const { slider, stops } = describe(input);
  const distances = stops.map((stop) => Math.abs(Number(stop) - value));
  const index = distances.indexOf(Math.min(...distances));
  if (index === lastMovedTo) return;
  lastMovedTo = index;
  setProps({ slider }, { value: String(index) });
  move(input, index);
}

/**
 * Make the edit of one of a slider's stops.
 * @param {HTMLInputElement} input
 * @param {number} index
 */
function move(input, index) {
  const { slider, stops } = describe(input);
  const stop = stops[index] ?? "";
  const position = String(index);
  const step = gesture;
  entered.set(input.id, position);
  announce(input, stop);
  askForPreviews(slider, stops, stop, step);
  edit(`slide:${slider}`, stop, {
    slider,
    position,
    step,
    notBefore: hasPreview(stop) ? performance.now() + PAUSE_MS : 0,
    answered(refused) {
      if (!refused) step.accepted = position;
    },
    failed() {
      if (step.accepted) setProps({ slider }, { value: step.accepted });
      takeBackPreview();
    },
  });
}

/**
 * Take hold of a slider whose track is pressed.
 * @param {PointerEvent} event
 */
function onPointerDown(event) {
  const input = closest(event, SLIDER);
  if (input) take(input);
}

/**
 * Take hold of a slider, until the pointer is let go.
 * @param {HTMLInputElement} input
 */
export function take(input) {
  heldBy = "pointer";
  lastMovedTo = -1;
  const { slider, stops, stop } = describe(input);
  askForPreviews(slider, stops, stop, gesture);
  if (slider === "n") freezeOrders();
}

/** Let go of a slider with the pointer, and send its edit. */
function onPointerUp() {
  if (heldBy !== "pointer") return;
  heldBy = "";
  find("#orders").removeAttribute("style");
  release();
  moveWindows();
}

/**
 * Take hold of a slider with a key.
 * @param {KeyboardEvent} event
 */
function onKeyDown(event) {
  if (!heldBy && closest(event, SLIDER)) heldBy = "key";
}

/** Let go of a key. Its edit still waits for the pause, since another press may follow. */
function onKeyUp() {
  if (heldBy !== "key") return;
  heldBy = "";
  moveWindows();
}

/** Keep the orders above the slider of N from growing, and pushing it from under the pointer. */
function freezeOrders() {
  const orders = find("#orders");
  orders.style.height = getComputedStyle(orders).height;
}

/** Give the sliders of gains their new window, unless a slider is still in use. */
function moveWindows() {
  if (heldBy || !isIdleExceptFor()) return;
  for (const [slider, { stops, position }] of Object.entries(windows)) {
    if (!findComponent({ window: slider })) continue;
    setProps({ window: slider }, { "data-stops": stops });
    setProps({ slider }, { value: position });
  }
  windows = {};
}

/**
 * Have screen readers say a slider's value with the unit of its box, and not its position.
 * @param {HTMLInputElement} input
 * @param {string} [value] Otherwise that in its box, unless the box holds refused text.
 */
function announce(input, value) {
  const box = findComponent({ box: JSON.parse(input.id).slider });
  const holdsRefusedText = box.ariaInvalid === "true" && entered.get(box.id) === box.value;
  if (!value && holdsRefusedText) return;
  const number = value ?? box.value;
  const { unit } = box.closest(".box").dataset;
  input.ariaValueText = number ? `${number} ${unit}`.trim() : box.placeholder;
}

/** Announce the exact value of each slider, which may lie between its stops. */
function announceAll() {
  if (!isIdleExceptFor()) return;
  for (const input of findAll(SLIDER)) announce(input);
}

afterEachEdit((outcome) => {
  windows = outcome.windows;
});
addEventListener("input", onMove);
addEventListener("pointerdown", onPointerDown);
addEventListener("pointerup", onPointerUp);
addEventListener("pointercancel", onPointerUp);
addEventListener("keydown", onKeyDown);
addEventListener("keyup", onKeyUp);
addEventListener("idle", moveWindows);
addEventListener("drawn", announceAll);
