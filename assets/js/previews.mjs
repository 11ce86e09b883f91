// Shows what the server has drawn beforehand for each stop of the slider that is in use.
// The other end is components/panels/previews.py.
//
// A preview is shown only for an edit that has yet to be sent. That edit's own drawing comes after
// it, and replaces whatever differs, since a preview sets the panels' fingerprints with its values.
import { propsOf, setProps, store } from "./dash.mjs";
import { afterEachEdit, afterPaint, edit, isIdleExceptFor, lastUnsent, link } from "./edits.mjs";

/** @type {Previews} */
const NONE = { outputs: {}, traces: [], previews: [] };

/**
 * The last question to the server. Its answer holds for as long as only this slider makes edits,
 * and the screen stays the same. It is null after that.
 * @type {{slider: string, number: number, gesture: unknown, isAnswered: boolean} | null}
 */
let question = null;
let questionCount = 0;
/** The answer to that question. */
let usable = NONE;
/**
 * The stop whose preview is on screen, and the answer that it came from, until all edits are drawn.
 * @type {{stop: string, from: Previews} | null}
 */
let shown = null;
let isPainting = false;
/** Aborts the request for previews. */
export let previewRequest = new AbortController();

/**
 * Ask for a slider's previews, unless they are here or on their way.
 * The server may leave out far stops, or all. It is then asked again, once in each gesture.
 * @param {string} slider
 * @param {string[]} stops
 * @param {string} stop The one that it is at.
 * @param {unknown} gesture
 */
export function askForPreviews(slider, stops, stop, gesture) {
  if (question?.slider !== slider) forget();
  const mayAskAgain = question?.isAnswered && question.gesture !== gesture && !hasPreview(stop);
  if (question && !mayAskAgain) return;
  if (!isIdleExceptFor(slider)) return; // the state is about to change, so the next move asks
  questionCount += 1;
  question = { slider, number: questionCount, gesture, isAnswered: false };
  previewRequest = new AbortController();
  store("slider-taken", { slider, stops, number: questionCount });
}

/**
 * Take the server's answer, unless it is to an earlier question.
 * @param {{number: number, json: string | null}} answer
 */
export function previewsCame({ number, json }) {
  if (!question || number !== question.number) return;
  question.isAnswered = true;
  if (json) usable = JSON.parse(json);
  showLatest();
}

/**
 * Say whether a stop of the slider that was last asked about has a preview.
 * @param {string} stop
 * @returns {boolean}
 */
export function hasPreview(stop) {
  return usable.previews.some((preview) => preview.stop === stop);
}

/** Show the state again in place of a preview whose edit has failed. */
export function takeBackPreview() {
  if (!shown) return;
  const { from } = shown;
  shown = null;
  const ofTheState = from.previews.find((preview) => preview.link === link);
  if (ofTheState) paint(ofTheState, from);
  else edit("open", link);
}

/** Drop the previews, and the request for them. */
function forget() {
  previewRequest.abort();
  question = null;
  usable = NONE;
}

/**
 * Show the preview of a new edit, or drop the previews if it makes them untrue.
 * @param {Event} event
 */
function onEdit(event) {
  /** @type {Edit} */
  const made = Reflect.get(event, "detail");
  if (made.slider) made.previewed = shown?.stop;
  if (made.slider !== question?.slider) forget();
  else if (!isPainting) showAndPace();
}

/** Show the latest stop, and then skip the stops that pass until it is painted. */
function showAndPace() {
  const stop = lastUnsent()?.text;
  isPainting = showLatest();
  if (!isPainting) return;
  afterPaint(() => {
    isPainting = false;
    if (lastUnsent()?.text !== stop) showAndPace();
  });
}

/**
 * Show the preview of the edit that waits to be sent.
 * @returns {boolean} Whether there is one.
 */
function showLatest() {
  const made = lastUnsent();
  const preview = usable.previews.find(({ stop }) => stop === made?.text);
  if (!made || !preview) return false;
  paint(preview, usable);
  shown = { stop: made.text, from: usable };
  made.previewed = made.text;
  return true;
}

/**
 * Set those properties that differ between a preview and the screen.
 * @param {Preview} preview
 * @param {Previews} from
 */
function paint({ panels, beside }, from) {
  for (const [panel, { fingerprints, missing }] of Object.entries(panels)) {
    const onScreen = propsOf({ drawn: panel })?.data.fingerprints;
    if (!onScreen) continue;
    const changed = Object.entries(fingerprints).filter(([name, own]) => own !== onScreen[name]);
    if (changed.length === 0) continue;
    for (const [name, fingerprint] of changed) {
      const { id, property, versions } = from.outputs[panel][name];
      const value = versions[fingerprint];
      setProps(id, { [property]: property === "figure" ? withTraces(value, from) : value });
    }
    store({ drawn: panel }, { fingerprints: { ...onScreen, ...fingerprints }, missing });
  }
  for (const { id, property, value } of beside) {
    const props = propsOf(id);
    const differs = props && JSON.stringify(props[property]) !== JSON.stringify(value);
    if (differs) setProps(id, { [property]: value });
  }
}

/**
 * Return a figure with its traces, in place of their indices in the list that all figures share.
 * @param {{data: number[], layout: Data}} figure
 * @param {Previews} from
 * @returns {Data}
 */
function withTraces({ data, layout }, from) {
  return { data: data.map((index) => ({ ...from.traces[index] })), layout };
}

// The reply to an earlier edit of the drag may have drawn over the preview.
afterEachEdit(showLatest);
addEventListener("edit", onEdit);
addEventListener("screenchange", forget);
addEventListener("idle", () => {
  shown = null;
});
