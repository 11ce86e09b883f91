// Tells the server what only the browser knows of the plots. See components/figures/screen.py.
import { find, root, store, triggered } from "./dash.mjs";
import { edit, link } from "./edits.mjs";
import { openDialog, say } from "./messages.mjs";

/** The font size of 10-tokens.css. Presenting enlarges it, and the plots' text follows. */
const USUAL_REM_PX = 14;

/**
 * The content of the store `screen`.
 * @type {Data}
 */
let screen = { touch: matchMedia("(pointer: coarse)").matches, zooms: {} };
/** The name of the plot that was last exported. */
let exported = "";

/**
 * Return Plotly's own element of a plot, which has its `data` and `layout`.
 * @param {string} name
 * @returns {Data}
 */
export function graphOf(name) {
  return find(`#${name} .js-plotly-plot`);
}

/**
 * Bring the store `screen` up to date. If it changes, the plots are drawn again.
 * @param {Data} [changes] Beside the theme and the size of text, which it finds out itself.
 */
export function describeScreen(changes = {}) {
  const scale = Number.parseFloat(getComputedStyle(root).fontSize) / USUAL_REM_PX;
  const dark = root.dataset.theme === "dark";
  const before = JSON.stringify(screen);
  screen = { ...screen, ...changes, scale, dark };
  if (JSON.stringify(screen) === before) return;
  store("screen", screen);
  dispatchEvent(new Event("screenchange"));
}

/**
 * Keep a plot's zoom through later drawings, or end it.
 * @param {string} name
 * @param {Data} [ranges] By the title of each axis.
 */
export function zoom(name, ranges) {
  describeScreen({ zooms: { ...screen.zooms, [name]: ranges } });
}

/** End the zoom of the plot whose button was clicked. */
export function unzoom() {
  for (const { id } of triggered()) zoom(id.plot);
}

/** Make the edit that a clicked point stands for. Its figure may name another than "select". */
export function pointClicked() {
  const click = triggered().find(({ value }) => value.points[0].customdata);
  if (!click) return;
  const name = graphOf(click.id.plot).layout.meta.click ?? "select";
  edit(name, click.value.points[0].customdata);
}

/** Report a zoom. */
export function relaidOut() {
  for (const { id, value: changes } of triggered()) {
    if (changes.autosize) continue;
    const { xaxis, yaxis } = graphOf(id.plot).layout;
    zoom(id.plot, fixedRanges([xaxis, yaxis]));
  }
}

/**
 * Return, by their titles, the ranges of the axes that Plotly no longer fits to the data.
 * @param {Data[]} axes
 * @returns {Data}
 */
function fixedRanges(axes) {
  const fixed = axes.filter((axis) => axis.autorange === false);
  return Object.fromEntries(fixed.map((axis) => [axis.title.text, [...axis.range]]));
}

/**
 * Open the dialog that exports a plot. The server prints the very figure that is on screen.
 * @param {{value: string}} action Its value is the name of the plot.
 */
export function exportPlot({ value: name }) {
  const plot = find(`#${name}`);
  const graph = graphOf(name);
  if (!graph?.data?.length || plot.closest("[aria-busy=true]")) {
    say("This plot is still being computed.");
    return;
  }
  store("exported", {
    figure: structuredClone({ data: graph.data, layout: graph.layout }),
    waiting: root.hasAttribute("data-pending"),
    name,
    title: plot.ariaLabel,
    link: plot.closest("dialog") ? "" : link, // a plot in a dialog does not show the view state
    screen,
  });
  exported = name;
  openDialog("figure");
}

/** Report that WebGL is missing, and give an open export the slow results that have come since. */
function afterDrawing() {
  if (find(".no-webgl")) describeScreen({ webgl: false });
  if (find("#figure").open) exportPlot({ value: exported });
}

addEventListener("drawn", afterDrawing);
