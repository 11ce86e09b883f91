// Tells the server what only the browser knows of the plots. See components/figures/screen.py.
import { find, root, store, triggered } from "./dash.mjs";
import { edit, link } from "./edits.mjs";
import { openDialog, say } from "./messages.mjs";

const USUAL_REM_PX = 14;
/** @type {Data} */
let screen = { touch: matchMedia("(pointer: coarse)").matches, zooms: {} };
let exported = "";

/** @type {(name: string) => Data} Plotly's own element. */
export const graphOf = (name) => find(`#${name} .js-plotly-plot`);

/** @type {(changes?: Data) => void} */
export function describeScreen(changes = {}) {
  const scale = Number.parseFloat(getComputedStyle(root).fontSize) / USUAL_REM_PX;
  const before = JSON.stringify(screen);
  screen = { ...screen, ...changes, scale, dark: root.dataset.theme === "dark" };
  if (JSON.stringify(screen) !== before) store("screen", screen);
}

/** @type {(name: string, ranges?: Data) => void} */
export const zoom = (name, ranges) => describeScreen({ zooms: { ...screen.zooms, [name]: ranges } });
export const unzoom = () => void triggered().map(({ id }) => zoom(id.plot));

export function pointClicked() {
  const [{ id, value } = {}] = triggered().filter((click) => click.value.points[0].customdata);
  if (id) edit(graphOf(id.plot).layout.meta.click ?? "select", value.points[0].customdata);
}

/** After a zoom, or a drag of one of the requirement's lines. */
export function relaidOut() {
  for (const { id, value } of triggered().filter(({ value }) => !value.autosize)) {
    const { xaxis, yaxis } = graphOf(id.plot).layout;
    const [x, y] = [value["shapes[1].x0"], value["shapes[0].y0"]];
    const answered = () => describeScreen({ drags: Date.now() });
    const zoomed = [xaxis, yaxis].filter((axis) => axis.autorange === false);
    if (x ?? y) edit("drag-line", x ? `x,${x},${xaxis.range}` : `y,${y},${yaxis.range}`, { answered });
    else zoom(id.plot, Object.fromEntries(zoomed.map((axis) => [axis.title.text, [...axis.range]])));
  }
}

/** @type {(pressed: Data) => void} The server prints the very figure that is on screen. */
export function exportPlot({ value: name }) {
  const [plot, { data, layout }] = [find(`#${name}`), graphOf(name) ?? {}];
  if (!data?.length || plot.closest("[aria-busy=true]")) return say("This plot is still being computed.");
  const about = { name, title: plot.ariaLabel, link: plot.closest("dialog") ? "" : link, screen };
  store("exported", { figure: structuredClone({ data, layout }), waiting: "pending" in root.dataset, ...about });
  exported = name;
  openDialog("figure");
}

addEventListener("drawn", () => {
  if (find(".no-webgl")) describeScreen({ webgl: false });
  if (find("#figure").open) exportPlot({ value: exported }); // with the slow results that have come since
});
