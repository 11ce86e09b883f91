// Ties the table of good sets to the plane, and the requirement to its draggable lines.
/** @import { Props } from "./types.mjs" */
import { all, around, byId, reveal } from "./dom.mjs";
import { edit, onFrame } from "./loop.mjs";
import { plotly } from "./plotly.mjs";
import { draw, onFirstDraw, plotElement } from "./plots.mjs";
import { onSlowResults } from "./slow.mjs";

/** @param {string} selector */
const inTable = (selector) => all(byId("good-sets"), selector)[0];

let shown = { chosen: "", recommended: "", sorting: "" };

/** @param {string} scheduler */
function light(scheduler) {
  inTable(".lit")?.classList.remove("lit");
  const row = inTable(`[data-value="${CSS.escape(scheduler)}"]`)?.closest("tr");
  row?.classList.add("lit");
  reveal(row);
}

/** @param {Event} event */
function point(event) {
  const [row, plot] = [around(event, "#good-sets tr"), plotElement("choice")];
  const scheduler = row && all(row, ".set")[0]?.dataset.value;
  if (!scheduler || !plot.data) return;
  const curveNumber = plot.data.findIndex((trace) => trace.customdata?.includes(scheduler));
  const pointNumber = plot.data[curveNumber]?.customdata.indexOf(scheduler);
  if (event.type.endsWith("out") || curveNumber < 0) plotly().Fx.unhover(plot);
  else plotly().Fx.hover(plot, [{ curveNumber, pointNumber }]);
}

/** @param {Props} changes */
function dragged(changes) {
  const layout = plotElement("choice").layout ?? {};
  for (const [index, { edit: name, axis, factor }] of layout.meta.handles.entries()) {
    const value = changes[`shapes[${index}].${axis}0`];
    if (value === undefined) continue;
    // As many digits as the hand can place on this axis.
    const [low, high] = layout[`${axis}axis`].range;
    const digits = Math.ceil(Math.log10(Math.max(Math.abs(value) / (high - low), 1))) + 3;
    // The line goes back to where the state has it, even if that has not changed.
    const answered = () => queueMicrotask(() => draw("choice"));
    edit(name, value <= Math.max(low, 0) ? "" : (value * factor).toPrecision(digits), { answered });
  }
}

/** Scrolls the table to a new recommendation, or else to a new choice. */
function followTable() {
  const [chosen, recommended] = [inTable(".marked .set"), inTable(".set.recommended")];
  const now = {
    chosen: chosen?.dataset.value ?? "",
    recommended: (!byId("view-choose").hidden && recommended?.dataset.value) || "",
    sorting: inTable("thead")?.textContent ?? "",
  };
  if (now.recommended !== shown.recommended || now.sorting !== shown.sorting) reveal(recommended);
  else if (now.chosen !== shown.chosen) reveal(chosen);
  shown = now;
}

export function start() {
  for (const type of ["mouseover", "mouseout", "focusin", "focusout"]) byId("good-sets").addEventListener(type, point);
  onFirstDraw("choice", (plot) => {
    plot.on("plotly_hover", ({ points: [{ customdata }] }) => light(customdata ?? ""));
    plot.on("plotly_unhover", () => light(""));
    plot.on("plotly_relayout", dragged);
  });
  onFrame(followTable);
  onSlowResults(followTable);
}
