// A figure's points as a spreadsheet.
/** @import { Figure } from "./types.mjs" */
import { unescaped } from "./legends.mjs";

/** @param {unknown} value */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  // An apostrophe keeps a spreadsheet from running a name as a formula.
  const text = unescaped(value).replace(/^(?=\s*[=+\-@])/, "'");
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * @param {Figure} shown
 */
export function asCsv({ data, layout }) {
  const traces = data.filter((trace) => !trace.meta?.decoration);
  const withErrors = ["x", "y"].filter((axis) => traces.some((trace) => trace[`error_${axis}`]));
  /** @param {string} axis */
  const title = (axis) => layout[`${axis}axis`].title.text;
  const rows = [
    ["Series", "Point", title("x"), title("y"), ...withErrors.map((axis) => `95 % error of ${title(axis)}`)],
  ];
  for (const trace of traces) {
    for (const [i, y] of trace.y.entries()) {
      const errors = withErrors.map((axis) => trace[`error_${axis}`]?.array[i]);
      if (y !== null) rows.push([trace.name, trace.hovertext?.[i], trace.x[i], y, ...errors]);
    }
  }
  // The byte-order mark tells Excel that µ and ₐ are UTF-8.
  return `\ufeff${rows.map((row) => row.map(cell).join()).join("\r\n")}\r\n`;
}
