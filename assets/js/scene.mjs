// Moving users in a picture of the system, by pointer or by arrow keys.
import { around } from "./dom.mjs";
import { edit } from "./loop.mjs";

const NUDGES_TO_THE_EDGE = 25;
const FARTHEST = 1.12;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** A key that is held down is one step to undo. */
let pressing = {};

/** @param {Event} event */
function grasp(event) {
  const [user, scene] = [around(event, ".scene [data-user]"), around(event, ".scene")];
  return user && scene && { user, scene, reach: Number(scene.style.getPropertyValue("--reach")) };
}

/** @param {PointerEvent} down */
function drag(down) {
  const grasped = grasp(down);
  if (!grasped || down.button) return;
  const { user, scene, reach } = grasped;
  // The outer ring gives the scale, which stays as it is until the user is let go.
  const ring = scene.querySelectorAll(".ring")[1]?.getBoundingClientRect();
  if (!ring) return;
  const own = user.getBoundingClientRect();
  const left = ring.x + ring.width / 2 + down.clientX - (own.x + own.width / 2);
  const top = ring.y + ring.height / 2 + down.clientY - (own.y + own.height / 2);
  const [step, until] = [{}, new AbortController()];
  scene.style.setProperty("--held", String(reach));
  user.setPointerCapture(down.pointerId);
  edit("user", user.dataset.user ?? "", { step });
  /** @param {PointerEvent} move */
  const moved = ({ clientX, clientY }) => {
    const [x, y] = [(2 * (clientX - left)) / ring.width, (2 * (top - clientY)) / ring.width];
    const metres = reach * Math.min(1, FARTHEST / Math.hypot(x, y));
    edit(`slide:place:${user.dataset.user}`, `${x * metres},${y * metres}`, { step });
  };
  addEventListener("pointermove", moved, until);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => until.abort(), until);
  until.signal.onabort = () => scene.style.removeProperty("--held");
}

/** @param {KeyboardEvent} event */
function nudge(event) {
  const [grasped, arrow] = [grasp(event), ARROWS[event.key]];
  if (!grasped || !arrow) return;
  event.preventDefault();
  if (!event.repeat) pressing = {};
  const shift = arrow.map((sign) => (sign * grasped.reach) / NUDGES_TO_THE_EDGE);
  edit(`nudge:${grasped.user.dataset.user}`, shift.join(), { step: pressing });
}

export function start() {
  addEventListener("pointerdown", drag);
  addEventListener("keydown", nudge);
}
