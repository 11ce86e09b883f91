// Gives a figure the colours and the text size of the page.
/** @import { Figure, Props } from "./types.mjs" */
import { root } from "./dom.mjs";

const BASE_FONT_PX = 12;
const SMALLEST_FONT_PX = 9;
const BASE_REM_PX = 14;

/** @type {Map<string, string>} */
const tokens = new Map();

export const forgetTokens = () => tokens.clear();

/** @param {string} name */
function token(name) {
  const value = tokens.get(name) ?? getComputedStyle(root).getPropertyValue(name).trim();
  tokens.set(name, value);
  return value;
}

/**
 * A copy with CSS variables resolved. Only colours are touched, never a user's text.
 * @param {any} value
 * @returns {any}
 */
function themed(value, isColour = false) {
  if (typeof value === "string") return isColour && value.startsWith("var(") ? token(value.slice(4, -1)) : value;
  if (Array.isArray(value)) return value.map((item) => themed(item, isColour));
  if (value === null || typeof value !== "object") return value;
  /** @type {Props} */
  const copy = {};
  for (const key in value) copy[key] = themed(value[key], key.endsWith("color"));
  return copy;
}

/**
 * Marks grow with the text. Labels on bars shrink to the bars. Returns whether it can be read.
 * @param {Props} trace
 * @param {number} scale
 * @param {number} plotWidth
 */
function fit(trace, scale, plotWidth) {
  if (trace.marker?.size) trace.marker.size *= scale;
  if (trace.line?.width) trace.line.width *= scale;
  if (!trace.meta?.share) return true;
  const longest = Math.max(...trace.text.map((/** @type {string} */ text) => text.length));
  trace.textfont.size = Math.min((plotWidth * trace.meta.share) / (0.58 * longest), BASE_FONT_PX * scale);
  return trace.textfont.size >= SMALLEST_FONT_PX * scale;
}

/**
 * @param {Figure} figure
 * @param {{width: number, height: number}} size
 * @returns {Figure}
 */
export function styled(figure, size) {
  /** @type {Figure} */
  const { data, layout } = themed(figure);
  const scale = Number.parseFloat(token("font-size")) / BASE_REM_PX;
  const font = { ...layout.font, family: token("--font"), size: BASE_FONT_PX * scale };
  for (const side of "lrtb") layout.margin[side] *= scale;
  layout.hoverlabel.font.size = font.size;
  for (const axis of [layout.xaxis, layout.yaxis]) axis.title.font.size = font.size + 1;
  // On a touch screen a swipe over a plot should scroll the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  return {
    data: data.filter((trace) => fit(trace, scale, size.width - layout.margin.l - layout.margin.r)),
    layout: { ...layout, ...size, font, dragmode, showlegend: false },
  };
}
