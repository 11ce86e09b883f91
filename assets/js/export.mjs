// Taking results away: links, code and scenario files.
/** @import { Props } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { address } from "./history.mjs";
import { idle, link } from "./loop.mjs";
import { say, showingWork } from "./messages.mjs";
import { ask, reasonOf } from "./server.mjs";
import { simulatedSlots } from "./simulation.mjs";
import { copy, download } from "./taking.mjs";

/** @param {(reply: Props) => unknown} use */
async function exported(use) {
  await idle();
  try {
    use(await showingWork(ask("export", { link: link(), simulated: simulatedSlots() })));
  } catch (error) {
    say(reasonOf(error));
  }
}

export function start() {
  actions.share = (other) => idle().then(() => copy(address(other || link()), "Link"));
  actions.lessonFile = (text) => download("swipt-lesson.json", text);
  actions.python = () => exported(({ python }) => copy(python, "Python code"));
  actions.rule = () => exported(({ rule }) => download("swipt-rule.csv", `\ufeff${rule}`));
  actions.scenario = () => exported(({ scenario }) => download("swipt-scenario.json", scenario));
}
