// Play and reset in the Slot by slot view. The slot number is view state like any other.
import { actions } from "./actions.mjs";
import { all, pause, reveal, set } from "./dom.mjs";
import { edit, idle, isFreshStart, link, onFrame } from "./loop.mjs";

/** @type {object | null} The present spell of playing, which is one step to undo. */
let playing = null;

/** @param {typeof playing} next */
function setPlaying(next) {
  playing = next;
  set("play", { children: playing ? "Pause" : "Play" });
}

async function play() {
  const step = {};
  setPlaying(step);
  while (playing === step) {
    const before = link();
    const speed = all(document, "[data-edit=speed][aria-pressed=true]")[0]?.dataset.value ?? "1";
    edit("advance", speed, { step });
    await idle();
    if (playing === step && link() === before) setPlaying(null); // the last slot
    await pause(speed === "1" ? 900 : 120);
  }
}

export function start() {
  actions.play = () => (playing ? setPlaying(null) : play());
  actions.rewind = () => {
    setPlaying(null);
    edit("slot", 1);
  };
  onFrame(({ view }, edits) => {
    if (view === "slots") reveal(document.querySelector("#slot-table .marked"));
    if (playing && (view !== "slots" || edits.some(isFreshStart))) setPlaying(null);
  });
}
