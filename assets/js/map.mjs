// Moving users in a picture of the system, by pointer or by arrow keys.
import { around } from "./dash.mjs";
import { edit } from "./edits.mjs";
import { gesture } from "./inputs.mjs";

const [NUDGES_TO_THE_EDGE, FARTHEST] = [25, 1.12];
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

addEventListener("pointerdown", (down) => {
  const [user, scene] = [around(down, ".scene [data-user]"), around(down, ".scene")];
  if (!user || down.button) return;
  // The outer ring gives the scale, which stays as it is until the user is let go.
  const [ring, own] = [scene.querySelectorAll(".ring")[1].getBoundingClientRect(), user.getBoundingClientRect()];
  const left = ring.x + ring.width / 2 + down.clientX - (own.x + own.width / 2);
  const top = ring.y + ring.height / 2 + down.clientY - (own.y + own.height / 2);
  const [reach, step, until] = [scene.style.getPropertyValue("--reach"), gesture, new AbortController()];
  scene.style.setProperty("--held", reach);
  user.setPointerCapture(down.pointerId);
  edit("user", user.dataset.user, { step });
  /** @type {(move: PointerEvent) => void} */
  const moved = ({ clientX, clientY }) => {
    const [x, y] = [(2 * (clientX - left)) / ring.width, (2 * (top - clientY)) / ring.width];
    const metres = reach * Math.min(1, FARTHEST / Math.hypot(x, y));
    edit(`slide:place:${user.dataset.user}`, `${x * metres},${y * metres}`, { step });
  };
  addEventListener("pointermove", moved, until);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => until.abort(), until);
  until.signal.onabort = () => scene.style.removeProperty("--held");
});

document.addEventListener("keydown", (event) => {
  const [user, arrow] = [around(event, ".scene [data-user]"), ARROWS[event.key]];
  if (!user || !arrow) return;
  event.preventDefault();
  const length = around(event, ".scene").style.getPropertyValue("--reach") / NUDGES_TO_THE_EDGE;
  edit(`nudge:${user.dataset.user}`, arrow.map((sign) => sign * length).join(), { step: gesture });
});
