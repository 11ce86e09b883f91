// Play, in the Slot by slot view: one edit after another, which together are one step to undo.
import { find, setProps } from "./dash.mjs";
import { edit, link, listeners } from "./edits.mjs";

/** @type {{timer?: number, link?: string} | null} */
let playing = null;

export function playOrPause() {
  clearTimeout(playing?.timer);
  playing = playing ? null : {};
  if (find("#play")) setProps("play", { children: playing ? "Pause" : "Play" });
  if (playing) advance(playing);
}

/** @type {(step: {link?: string}) => void} */
const advance = (step) => edit("play", "", { step: Object.assign(step, { link }) });

listeners.push((outcome, { name, step, box }) => {
  const [spell, wasReset] = [playing, name === "slot" && !box];
  if (!spell) return;
  if (outcome.view !== "slots" || outcome.fresh || wasReset || (step === spell && link === spell.link)) playOrPause();
  else if (step === spell) spell.timer = setTimeout(() => advance(spell), outcome.speed === "1" ? 900 : 120);
});
