// Undo and redo, and the browser's address with its Back and Forward. All of them hold links.
import { around, find, setProps } from "./dash.mjs";
import { edit, idle, link, listeners } from "./edits.mjs";
import { typing } from "./inputs.mjs";
import { address, copy } from "./messages.mjs";

const MOST_STEPS = 200;
// Safari throws after 100 changes of address in 30 s. A burst of 20, and then one in 400 ms, stays below that.
const [BURST, ADDRESS_PAUSE_MS] = [20, 400];
/** @type {[string[], string[]]} */
const [past, future] = [[], []];
/** The steps of edits that undo or redo, and of those that follow the address. */
const [RETRACING, ARRIVING] = [{}, {}];
let last = { link: "", view: "", step: Object() };
// The links that are still to be written: into the present entry of the browser's history, and into a new one.
let [present, next, earliest, timer, retraced] = ["", "", -Infinity, 0, Promise.resolve()];

function writeAddress() {
  clearTimeout(timer);
  earliest = Math.max(earliest, performance.now() - BURST * ADDRESS_PAUSE_MS);
  for (; (present || next) && earliest <= performance.now(); earliest += ADDRESS_PAUSE_MS) {
    history[present ? "replaceState" : "pushState"](null, "", address(present || next));
    [present, next] = ["", present && next];
  }
  if (present || next) timer = setTimeout(writeAddress, earliest - performance.now());
}

listeners.push(({ view, fresh }, { step }) => {
  const isChange = last.link && link !== last.link && step !== RETRACING;
  if (isChange && (step !== last.step || step === ARRIVING)) past.push(last.link);
  if (isChange) future.length = 0;
  past.splice(0, past.length - MOST_STEPS);
  if (next || (isChange && step !== ARRIVING && (fresh || view !== last.view))) next = link;
  else present = link;
  if (link !== last.link) last = { link, view, step };
  if (past.at(-1) === link && past.pop()) last.step = null; // a drag that ends where it began is no step
  writeAddress();
  if (find("#undo").disabled !== !past.length) setProps("undo", { disabled: !past.length });
  if (find("#redo").disabled !== !future.length) setProps("redo", { disabled: !future.length });
});

/** @type {(from: string[], to: string[]) => void} */
function retrace(from, to) {
  retraced = retraced.then(idle).then(() => {
    const [target, here] = [from.at(-1), link];
    if (target) edit("open", target, { step: RETRACING, answered: () => from.pop() && to.push(here) });
  });
}

export const [undo, redo] = [() => retrace(past, future), () => retrace(future, past)];
export const share = () => copy({ what: "Link", link });

export function openAddress() {
  [present, next] = ["", ""];
  edit("open", location.hash.slice(1) || location.search.slice(1), { step: ARRIVING });
}

history.scrollRestoration = "manual";
addEventListener("popstate", openAddress);
addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  if (typing || around(event, "dialog")) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
});
