// Legends as buttons. Unlike Plotly's they work by keyboard, wrap, and add nothing to a redraw.
/** @import { Props } from "./types.mjs" */
import { node, set } from "./dom.mjs";

/** @type {Map<string, string>} */
const built = new Map();
/** @type {Record<string, string>} */
const STROKES = { dash: "dashed", dot: "dotted" };

/** @param {any} value */
const first = (value) => [value].flat()[0];

/** @param {Props} trace */
function swatch({ type, mode = "", marker = {}, line = {} }) {
  const parts = [];
  if (mode.includes("lines")) {
    const style = { "border-color": line.color, "border-top-style": STROKES[line.dash] ?? "solid" };
    parts.push(node("i", { className: "stroke", style }));
  }
  if (type === "bar" || mode.includes("markers")) {
    const style = { color: first(marker.color), opacity: marker.opacity ?? 1 };
    parts.push(node("i", { className: `mark ${first(marker.symbol) ?? "square"}`, style }));
  }
  return node("span", { className: "swatch", children: parts });
}

/**
 * Undoes the escaping that keeps a user's text from being read as Plotly markup.
 * @param {string} text
 */
export const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/**
 * Updates the legend of a plot, and returns the traces that are switched on.
 * @param {string} id
 * @param {Props[]} data
 * @param {string[]} hidden
 */
export function withLegend(id, data, hidden) {
  /** @param {Props} trace */
  const keyOf = (trace) => `${id}.${trace.legendgroup}`;
  const listed = data.filter((trace) => trace.showlegend !== false && (trace.x.length || trace.meta?.pending));
  const buttons = listed.map((trace) =>
    node("button", {
      "data-edit": "trace",
      "data-value": keyOf(trace),
      "aria-pressed": !hidden.includes(keyOf(trace)),
      className: trace.meta?.pending ? "pending" : "",
      children: [swatch(trace), unescaped(trace.name)],
    }),
  );
  const text = JSON.stringify(buttons);
  if (built.get(id) !== text) set(`${id}-legend`, { children: buttons });
  built.set(id, text);
  return data.filter((trace) => trace.x.length && !hidden.includes(keyOf(trace)));
}
