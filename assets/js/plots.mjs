// Draws the server's figures with Plotly.
/** @import { Figure, Props } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { byId, set } from "./dom.mjs";
import { withLegend } from "./legends.mjs";
import { edit, onFrame } from "./loop.mjs";
import { showingWork } from "./messages.mjs";
import { loadPlotly, plotly } from "./plotly.mjs";
import { forgetTokens, styled } from "./styling.mjs";

/** @typedef {HTMLElement & Partial<Figure> & {on: (event: string, listener: (data: any) => void) => void}} Plot */

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisDragHandles: false,
  typesetMath: false,
  doubleClick: "autosize",
};
// Above this many markers SVG is too slow to follow a drag. The most that a selection of sets and
// its front add up to lies below, since switching back and forth is slower still.
const WEBGL_FROM = 1100;

/** @type {Map<string, {figure: Figure, text: string, size: {width: number, height: number}}>} */
const plots = new Map();
/** @type {Map<string, (plot: Plot) => void>} */
const setUps = new Map();
/** @type {Record<string, Props[]>} */
let overlays = {};
/** @type {string[]} */
let hidden = [];
/** @type {boolean | undefined} */
let hasWebGl;

/** @param {string} id */
export const plotElement = (id) => /** @type {Plot} */ (byId(id));

/**
 * A plot's figure with what is laid over it, and without what is hidden.
 * @param {string} id
 * @returns {Figure}
 */
export function described(id) {
  const { data = [], layout = {} } = plots.get(id)?.figure ?? {};
  return { data: withLegend(id, [...data, ...(overlays[id] ?? [])], hidden), layout };
}

/** @param {Props[]} data */
function accelerated(data) {
  const markers = data.filter((trace) => trace.mode?.includes("markers"));
  if (markers.reduce((count, trace) => count + trace.x.length, 0) < WEBGL_FROM) return data;
  hasWebGl ??= Boolean(document.createElement("canvas").getContext("webgl"));
  // WebGL paints over SVG, so all traces change together to keep their order.
  return hasWebGl ? data.map((trace) => (trace.type === "scatter" ? { ...trace, type: "scattergl" } : trace)) : data;
}

// Sizes are noted as they change, since asking for one in a redraw forces a layout.
const resizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const plot = plots.get(target.id);
    if (plot) plot.size = { width: contentRect.width, height: contentRect.height };
    draw(target.id);
  }
});

/** @param {string} id */
export function draw(id) {
  const size = plots.get(id)?.size;
  if (!size?.width || !plotly()) return;
  const figure = styled(described(id), size);
  const element = plotElement(id);
  const isNew = !element.layout;
  // Plotly keeps the configuration, and would spend time comparing a second copy.
  const config = isNew ? { ...CONFIG, ...plots.get(id)?.figure.config } : undefined;
  plotly().react(element, accelerated(figure.data), figure.layout, config);
  if (isNew) listen(element);
}

/** @param {Plot} plot */
function listen(plot) {
  setUps.get(plot.id)?.(plot);
  plot.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata) edit(plot.layout?.meta?.click ?? "select", point.customdata);
  });
  plot.on("plotly_afterplot", () => {
    const whole = plot.layout?.xaxis.autorange !== false && plot.layout?.yaxis.autorange !== false;
    if (byId(`${plot.id}-unzoom`).hidden !== whole) set(`${plot.id}-unzoom`, { hidden: whole });
  });
}

/**
 * @param {string} id
 * @param {(plot: Plot) => void} setUp
 */
export const onFirstDraw = (id, setUp) => setUps.set(id, setUp);

/**
 * @param {string} id
 * @param {Figure} figure
 */
export function show(id, figure) {
  const [before, text] = [plots.get(id), JSON.stringify([figure, hidden.filter((key) => key.startsWith(`${id}.`))])];
  if (before?.text === text) return;
  plots.set(id, { figure, text, size: before?.size ?? { width: 0, height: 0 } });
  if (before) draw(id);
  else resizes.observe(byId(id));
}

/** @param {Record<string, Props[]>} next Traces by plot, to lay over the figures in place of those laid before. */
export function overlay(next) {
  const touched = Object.keys({ ...overlays, ...next });
  overlays = next;
  touched.forEach(draw);
}

export function restyle() {
  forgetTokens();
  for (const id of plots.keys()) draw(id);
}

export function start() {
  actions.unzoom = (id) => plotly().relayout(id, { "xaxis.autorange": true, "yaxis.autorange": true });
  onFrame((frame) => {
    if (String(hidden) !== String(frame.hidden) && dialogIsOpen()) queueMicrotask(restyle);
    hidden = frame.hidden;
  });
  showingWork(loadPlotly()).then(restyle);
}

/** A dialog's plots are not part of a frame. */
const dialogIsOpen = () => Boolean(document.querySelector("dialog[open]"));
