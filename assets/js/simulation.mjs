// Simulate to verify. The run lives in this page, which asks for one short step after another.
/** @import { Props } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { byId, pause, set } from "./dom.mjs";
import { edit, idle, link, onFrame } from "./loop.mjs";
import * as plots from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";

// Early steps take no time, and without a pause nobody would see them converge.
const STEP_MS = 80;
const HINT = "Draws random channels slot by slot, and checks every user's rate and energy.";
const STARTING = "Starting…";

/** @type {{link: string, saved?: Props} | null} */
let run = null;
let key = "";
let slots = 0;

/** The length of the run whose marks are on show. */
export const simulatedSlots = () => slots;

/** @param {typeof run} next */
function setRunning(next) {
  run = next;
  set("simulate", { children: run ? "Cancel" : "Simulate to verify" });
}

/** @param {{marks?: Record<string, Props[]>, saved?: Props, progress?: number, verdict?: string, tone?: string}} step */
function show({ marks = {}, saved, progress = 0, verdict = HINT, tone = "" }) {
  slots = saved?.slots ?? 0;
  plots.overlay(marks);
  set("progress", { value: progress });
  set("verdict", { children: verdict, className: tone, "aria-busy": Boolean(run) });
}

async function begin() {
  await idle();
  /** @type {NonNullable<typeof run>} */
  const mine = { link: link() };
  setRunning(mine);
  show({ verdict: STARTING });
  try {
    while (run === mine) {
      const soonest = pause(STEP_MS);
      const reply = await ask("simulate", mine, { wanted: () => run === mine });
      if (!reply) return;
      if (reply.progress === 1) setRunning(null);
      show(reply);
      mine.saved = reply.saved;
      await soonest;
    }
  } catch (error) {
    if (run !== mine) return;
    setRunning(null);
    show({ verdict: `The run failed. ${reasonOf(error)}`, tone: "bad" });
  }
}

function cancel() {
  setRunning(null);
  set("verdict", { children: `Cancelled. ${byId("verdict").textContent.replace(STARTING, "")}`, "aria-busy": false });
}

/** Stops any run, and takes its marks and its verdict away. */
export function forgetRun() {
  if (run) setRunning(null);
  if (byId("verdict").textContent !== HINT) show({});
}

export function start() {
  actions.simulate = () => (run ? cancel() : begin());
  actions.verify = (scheduler) => {
    const step = {};
    edit("select", scheduler, { step });
    edit("view", "explore", { step });
    begin();
  };
  // The marks go in the very step that draws another scenario, so the two never appear together.
  onFrame(({ runKey, view }) => {
    if (runKey !== key) {
      key = runKey;
      forgetRun();
    } else if (run && view !== "explore") cancel();
  });
}
