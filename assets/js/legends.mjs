// Legends as buttons. Unlike Plotly's they work by keyboard, wrap, and add nothing to a redraw.
/** @import { Props } from "./types.mjs" */
import { node, set } from "./dom.mjs";

/** @type {Map<string, string>} */
const built = new Map();
/** @type {Record<string, number[]>} Lengths of ink and of gaps, in turn. */
const STROKES = { dash: [5, 3], dot: [2, 2], dashdot: [7, 2, 2, 2], longdash: [10, 3] };

/** @param {Props} line */
function stroke({ color, dash }) {
  let end = 0;
  const stops = (STROKES[dash] ?? [9]).map((length, index) => {
    end += length;
    return `${index % 2 ? "transparent" : color} 0 ${end}px`;
  });
  return node("i", { className: "stroke", style: { background: `repeating-linear-gradient(90deg,${stops})` } });
}

/** @param {any} value */
const first = (value) => [value].flat()[0];

/** @param {Props} trace */
function swatch({ type, mode = "", marker = {}, line = {} }) {
  const parts = [];
  if (mode.includes("lines")) parts.push(stroke(line));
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
      "aria-description": trace.meta?.help ?? "",
      className: trace.meta?.pending ? "pending" : "",
      children: [swatch(trace), unescaped(trace.name)],
    }),
  );
  const text = JSON.stringify(buttons);
  if (built.get(id) !== text) set(`${id}-legend`, { children: buttons });
  built.set(id, text);
  return data.filter((trace) => trace.x.length && !hidden.includes(keyOf(trace)));
}
