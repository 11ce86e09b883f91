// The welcome on a first visit, and a presenter's keys.
import { actions } from "./actions.mjs";
import { all, around, byId, root, set } from "./dom.mjs";
import { edit, onFrame } from "./loop.mjs";
import { remembered } from "./storage.mjs";

/** @type {Record<string, number>} Clickers send the page keys, or else the arrows. */
const TURNS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };

let before = "";

function endWelcome() {
  remembered("welcomed", "yes");
  set("welcome", { hidden: true });
}

/** @param {KeyboardEvent} event */
function turn(event) {
  const by = TURNS[event.key];
  const taken =
    event.defaultPrevented || around(event, event.key?.startsWith("Page") ? "dialog" : "dialog, input, select");
  if (!by || root.dataset.lesson !== "playing" || taken || event.altKey || event.metaKey) return;
  event.preventDefault();
  edit("turn", by);
}

export function start() {
  actions.welcomed = endWelcome;
  set("welcome", { hidden: Boolean(location.search || location.hash || remembered("welcomed")) });
  addEventListener("keydown", turn);
  onFrame(({ lesson }, edits) => {
    if (lesson && !byId("welcome").hidden) endWelcome();
    if (lesson !== before && lesson === "making") byId("author").scrollIntoView({ block: "nearest" });
    // The button that was pressed may have gone with its step.
    const lost = !document.activeElement?.closest("#page *")?.checkVisibility();
    const next = all(document, lesson === "playing" ? "#step-buttons .primary" : "nav [aria-current=page]")[0];
    if (lost && (lesson || before) && edits.some(({ name }) => ["turn", "lesson"].includes(name))) next?.focus();
    before = lesson;
    if (lesson !== "playing") return;
    for (const section of all(byId("controls"), "details")) section.toggleAttribute("open", true);
    if (edits.some(({ name }) => name === "turn" || name === "lesson")) byId("controls").scrollTop = 0;
  });
}
