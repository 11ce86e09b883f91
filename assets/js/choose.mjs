// Ties the table of good sets to the plane, and keeps the row that matters in sight.
import { around, find } from "./dash.mjs";
import { graphOf } from "./plots.mjs";

let shown = ["", ""]; // the recommendation and the choice, as the table last had them

/** @type {(element: Element | null) => void} Scrolls its table only. `scrollIntoView` would move the page as well. */
function reveal(element) {
  const scroller = element?.closest(".scroller");
  if (!element || !scroller) return;
  const [box, own] = [scroller.getBoundingClientRect(), element.getBoundingClientRect()];
  const underHeader = own.top < box.top + (scroller.querySelector("th")?.offsetHeight ?? 0) - 1;
  if (underHeader || own.bottom > box.bottom) scroller.scrollTop += own.top - box.top - box.height / 2;
}

/** @type {(hover: Data | null) => void} */
export function lightRow(hover) {
  find("#good-sets .lit")?.classList.remove("lit");
  const row = find(`#good-sets [value="${CSS.escape(hover?.points[0].customdata ?? "")}"]`)?.closest("tr");
  row?.classList.add("lit");
  reveal(row);
}

for (const type of ["mouseover", "mouseout", "focusin", "focusout"]) {
  addEventListener(type, (event) => {
    const scheduler = around(event, "#good-sets tr")?.querySelector(".set")?.value;
    const [graph, { Fx }] = [scheduler && graphOf("choice"), Reflect.get(window, "Plotly")];
    if (!graph?.data) return;
    const curveNumber = graph.data.findIndex((/** @type {Data} */ trace) => trace.customdata?.includes(scheduler));
    if (type.endsWith("out") || curveNumber < 0) Fx.unhover(graph);
    else Fx.hover(graph, [{ curveNumber, pointNumber: graph.data[curveNumber].customdata.indexOf(scheduler) }]);
  });
}

// To a new recommendation, or else to a new choice. Markdown is drawn late at first, so the table is watched.
function followTheTable() {
  const [chosen, recommended] = [find("#good-sets .marked .set"), find("#good-sets .recommended")];
  const now = [recommended?.value + find("#good-sets thead")?.textContent, chosen?.value];
  if (now[0] !== shown[0]) reveal(recommended);
  else if (now[1] !== shown[1]) reveal(chosen);
  shown = now;
}

const watcher = new MutationObserver(followTheTable);
addEventListener("drawn", () => {
  reveal(find("#slot-table .marked"));
  if (find("#good-sets")) watcher.observe(find("#good-sets"), { subtree: true, childList: true, attributes: true });
  followTheTable();
});
