// Ties the table of good sets to the plane, and keeps the rows and orders that matter in sight.
import { closest, find, findAll } from "./dash.mjs";
import { graphOf } from "./plots.mjs";

/** The recommendation with the table's sorting, and the chosen set, when it was last scrolled. */
let lastRecommendation = "";
let lastChoice = "";

/**
 * Scroll an element's table until it is in sight. `scrollIntoView` would move the page as well.
 * @param {Element | null} element
 */
function reveal(element) {
  const scroller = element?.closest(".scroller");
  if (!element || !scroller) return;
  const frame = scroller.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  const headerHeight = scroller.querySelector("th")?.offsetHeight ?? 0;
  const isUnderHeader = box.top < frame.top + headerHeight - 1; // the height is rounded to a pixel
  if (isUnderHeader || box.bottom > frame.bottom) {
    scroller.scrollTop += box.top - frame.top - frame.height / 2;
  }
}

/**
 * Light the row of the set that the pointer is over in the plane.
 * @param {Data | null} hover The `hoverData` of the plane.
 */
export function lightRow(hover) {
  find("#good-sets .lit")?.classList.remove("lit");
  const scheduler = hover?.points[0].customdata ?? "";
  const row = find(`#good-sets [value="${CSS.escape(scheduler)}"]`)?.closest("tr");
  row?.classList.add("lit");
  reveal(row);
}

/**
 * Label the point of the row that the pointer or the focus enters, until it leaves.
 * @param {Event} event
 */
function labelPoint(event) {
  const scheduler = closest(event, "#good-sets tr")?.querySelector(".set")?.value;
  if (!scheduler) return;
  const graph = graphOf("choice");
  if (!graph?.data) return;
  const { Fx } = Reflect.get(window, "Plotly");
  /** @type {Data[]} */
  const traces = graph.data;
  const curveNumber = traces.findIndex((trace) => trace.customdata?.includes(scheduler));
  if (event.type.endsWith("out") || curveNumber < 0) {
    Fx.unhover(graph);
    return;
  }
  const pointNumber = graph.data[curveNumber].customdata.indexOf(scheduler);
  Fx.hover(graph, [{ curveNumber, pointNumber }]);
}

/** Scroll the table to a new recommendation, or else to a new choice. */
function followTheTable() {
  const recommended = find("#good-sets .recommended");
  const chosen = find("#good-sets .marked .set");
  const sorting = find("#good-sets thead")?.textContent;
  if (!find("#good-sets")?.offsetParent) return; // it is closed, and cannot be scrolled
  const recommendation = `${recommended?.value} ${sorting}`;
  if (recommendation !== lastRecommendation) reveal(recommended);
  else if (chosen?.value !== lastChoice) reveal(chosen);
  lastRecommendation = recommendation;
  lastChoice = chosen?.value;
}

/** Scroll the row of the visitor's orders, if none of those in the set is in sight. */
function revealYourOrders() {
  const row = find("#your-orders");
  const pressed = findAll("#your-orders [aria-pressed=true]");
  if (pressed.length === 0 || row.contains(document.activeElement)) return;
  const frame = row.getBoundingClientRect();
  const lefts = pressed.map((button) => button.getBoundingClientRect().left);
  if (lefts.some((left) => frame.left <= left && left < frame.right)) return;
  row.scrollLeft += lefts[0] - frame.left - frame.width / 4;
}

/** Markdown is drawn late the first time, so the table is watched. */
const watcher = new MutationObserver(followTheTable);

/** Bring the rows that matter into sight, in Slot by slot and among the good sets. */
function revealRows() {
  reveal(find("#slot-table .marked"));
  const table = find("#good-sets");
  if (table) watcher.observe(table, { subtree: true, childList: true, attributes: true });
  followTheTable();
}

for (const type of ["mouseover", "mouseout", "focusin", "focusout"]) {
  addEventListener(type, labelPoint);
}
addEventListener("drawn", revealRows);
addEventListener("drawn", revealYourOrders);
