// After a log is applied, its readings stay in this page, to check any prediction against them.
import { actions } from "./actions.mjs";
import { set } from "./dom.mjs";
import { idle, link, onFrame } from "./loop.mjs";
import { showingWork } from "./messages.mjs";
import { overlay } from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";
import { forgetRun } from "./simulation.mjs";

/** @typedef {{names: string[], readings: string[]}} Log */

const OFFER = "Check this prediction on the log's own readings, with the users ranked:";

/** @type {Log | null} */
let log = null;
let key = "";
let latest = {};
let marked = false;

function reset() {
  latest = {};
  set("log-verdict", { children: OFFER });
  if (marked) overlay({});
  marked = false;
}

/** @param {Log} applied */
export function offerCheck(applied) {
  log = applied;
  reset();
}

/** @param {string} ranking Without one, the offer is declined. */
async function check(ranking) {
  await idle();
  reset();
  if (!ranking || !log) {
    log = null;
    return set("log-check", { hidden: true });
  }
  const mine = latest;
  const wanted = () => latest === mine;
  set("log-verdict", { children: "Running the scheduler on the readings…" });
  try {
    const reply = await showingWork(ask("check", { link: link(), readings: log.readings, ranking }, { wanted }));
    if (!reply) return;
    set("log-verdict", { children: reply.verdict });
    forgetRun();
    overlay(reply.marks);
    marked = true;
  } catch (error) {
    if (wanted()) set("log-verdict", { children: reasonOf(error) });
  }
}

export function start() {
  actions.check = check;
  onFrame(({ names, runKey, view }) => {
    if (!log) return;
    const applies = JSON.stringify(names) === JSON.stringify(log.names) && ["explore", "choose"].includes(view);
    set("log-check", { hidden: !applies });
    if (runKey !== key) reset();
    key = runKey;
  });
}
