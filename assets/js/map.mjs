// Moves users in a picture of the system, by pointer or by arrow keys.
// The picture comes from components/widgets/scene.py.
import { closest } from "./dash.mjs";
import { edit } from "./edits.mjs";
import { gesture } from "./inputs.mjs";

const USER = ".scene [data-user]";
/** So many presses of a key take a user from the access point to the outer ring. */
const NUDGES_TO_THE_RING = 25;
/** How far a user can be dragged, in radii of the outer ring. That keeps it within the picture. */
const FARTHEST = 1.12;
/** @type {Record<string, {x: number, y: number}>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

/**
 * Return the middle of an element in the window, in pixels.
 * @param {Element} element
 * @returns {{x: number, y: number}}
 */
function middleOf(element) {
  const box = element.getBoundingClientRect();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/**
 * Pick the user under the pointer, and move it with the pointer until it is let go.
 * @param {PointerEvent} down
 */
function dragUser(down) {
  const user = closest(down, USER);
  if (!user || down.button !== 0) return;
  const scene = closest(down, ".scene");
  const step = gesture;

  // The outer ring gives the scale, which stays as it is until the user is let go.
  const ring = scene.querySelectorAll(".ring")[1];
  const ringPixels = ring.getBoundingClientRect().width / 2;
  const ringMetres = scene.style.getPropertyValue("--reach");
  scene.style.setProperty("--held", ringMetres);

  // Where the pointer would be if the user stood at the access point.
  const originX = middleOf(ring).x + down.clientX - middleOf(user).x;
  const originY = middleOf(ring).y + down.clientY - middleOf(user).y;

  /** @param {PointerEvent} move */
  function follow(move) {
    const x = (move.clientX - originX) / ringPixels;
    const y = (originY - move.clientY) / ringPixels;
    const metres = ringMetres * Math.min(1, FARTHEST / Math.hypot(x, y));
    edit(`slide:place:${user.dataset.user}`, `${x * metres},${y * metres}`, { step });
  }

  const dragging = new AbortController();
  function letGo() {
    dragging.abort(); // which removes the three listeners
    scene.style.removeProperty("--held");
  }

  user.setPointerCapture(down.pointerId);
  edit("user", user.dataset.user, { step });
  addEventListener("pointermove", follow, { signal: dragging.signal });
  addEventListener("pointerup", letGo, { signal: dragging.signal });
  addEventListener("pointercancel", letGo, { signal: dragging.signal });
}

/**
 * Shift the user that has the focus in the direction of an arrow key.
 * @param {KeyboardEvent} event
 */
function nudgeUser(event) {
  const user = closest(event, USER);
  const arrow = ARROWS[event.key];
  if (!user || !arrow) return;
  event.preventDefault();
  const ringMetres = closest(event, ".scene").style.getPropertyValue("--reach");
  const metres = ringMetres / NUDGES_TO_THE_RING;
  edit(`nudge:${user.dataset.user}`, `${arrow.x * metres},${arrow.y * metres}`, { step: gesture });
}

addEventListener("pointerdown", dragUser);
// On the document, so that it takes the arrows before a lesson turns its page by them.
document.addEventListener("keydown", nudgeUser);
