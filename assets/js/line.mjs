// Lets the requirement's line be dragged across Choose's picture. The line is only another thumb
// of the slider of the least total energy, so a drag has that slider's stops, previews and undo.
import { closest, find } from "./dash.mjs";
import { graphOf } from "./plots.mjs";
import { moveNear, take } from "./sliders.mjs";

const HANDLE = "#line-handle";
const SLIDER = "#field-energy [type=range]";
/** Plotly's element that covers the plane's axes, or the map's. */
const AXES = "#choice .nsewdrag";
/** A press that moves less than this is a click on a set, as it is for Plotly. */
const LEAST_DRAG_PX = 8;

/**
 * Have the line follow a pointer that presses on its handle, or a mouse that drags anywhere in the
 * picture. A finger elsewhere scrolls the page.
 * @param {PointerEvent} down
 */
function dragLine(down) {
  const isOnHandle = Boolean(closest(down, HANDLE));
  const isMouseInPicture = down.pointerType === "mouse" && closest(down, AXES);
  if (down.button !== 0 || !(isOnHandle || isMouseInPicture)) return;
  if (!find(HANDLE).offsetParent) return; // a lesson's step has no line

  const axes = find(AXES).getBoundingClientRect();
  const [bottom, top] = graphOf("choice").layout.yaxis.range;
  const slider = find(SLIDER);
  let isTaken = isOnHandle;
  if (isTaken) take(slider);

  /** @param {PointerEvent} move */
  function follow(move) {
    if (!isTaken) {
      if (Math.abs(move.clientY - down.clientY) < LEAST_DRAG_PX) return;
      isTaken = true;
      take(slider);
    }
    const share = (axes.bottom - move.clientY) / axes.height;
    moveNear(slider, bottom + share * (top - bottom));
  }

  const dragging = new AbortController();
  const letGo = () => dragging.abort(); // which removes the three listeners
  addEventListener("pointermove", follow, { signal: dragging.signal });
  addEventListener("pointerup", letGo, { signal: dragging.signal });
  addEventListener("pointercancel", letGo, { signal: dragging.signal });
}

addEventListener("pointerdown", dragLine);
