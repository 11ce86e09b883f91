// Taking results away: links, code, scenario files, and each plot as SVG, PNG or CSV.
/** @import { Figure, Props } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { byId, dialog } from "./dom.mjs";
import { address } from "./history.mjs";
import { unescaped } from "./legends.mjs";
import { idle, link } from "./loop.mjs";
import { say, showingWork } from "./messages.mjs";
import { plotly } from "./plotly.mjs";
import { current, plotElement } from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";
import { simulatedSlots } from "./simulation.mjs";

const IMAGE = { width: 900, height: 600 };

/**
 * @param {string} name
 * @param {string} href
 */
function download(name, href) {
  Object.assign(document.createElement("a"), { download: name, href }).click();
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
function downloadText(name, type, text) {
  const url = URL.createObjectURL(new Blob([text], { type }));
  download(name, url);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/**
 * The clipboard is closed to plain HTTP and to embedded pages. There the text is shown instead.
 * @param {string} text
 * @param {string} what
 */
async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    say(`${what} copied.`);
  } catch {
    const box = /** @type {HTMLTextAreaElement} */ (byId("copy-text"));
    box.value = text;
    dialog("copy").showModal();
    box.focus();
    box.select();
  }
}

/**
 * Drawn afresh, since WebGL traces would come out as a bitmap and the legend is not Plotly's.
 * @param {string} id
 * @param {Figure} shown
 * @param {string} format
 */
async function saveImage(id, { data, layout }, format) {
  for (const name of ["xaxis", "yaxis"]) {
    Object.assign(layout[name], { range: plotElement(id).layout?.[name].range, autorange: false, automargin: true });
  }
  const legend = { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" };
  const figure = { data, layout: { ...layout, ...IMAGE, legend, showlegend: true }, config: { typesetMath: false } };
  download(
    `swipt-${id}.${format}`,
    await plotly().toImage(figure, { format, ...IMAGE, scale: format === "png" ? 2 : 1 }),
  );
}

/** @param {unknown} value */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  // An apostrophe keeps a spreadsheet from running a name as a formula.
  const text = unescaped(value).replace(/^(?=\s*[=+\-@])/, "'");
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * @param {string} id
 * @param {Figure} shown
 */
function saveData(id, { data, layout }) {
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
  downloadText(`swipt-${id}.csv`, "text/csv", `\ufeff${rows.map((row) => row.map(cell).join()).join("\r\n")}\r\n`);
}

/** @param {string} value */
async function save(value) {
  const [format = "", id = ""] = value.split(" ");
  const figure = plotElement(id).layout && current(id);
  if (!figure) return say("This plot is still being computed.");
  // Away from the page, "Your choice" has to say what it is.
  for (const trace of figure.data) trace.name = trace.meta?.fullName ?? trace.name;
  return format === "csv" ? saveData(id, figure) : saveImage(id, figure, format);
}

/** @param {(reply: Props) => unknown} use */
async function exported(use) {
  await idle();
  try {
    use(await showingWork(ask("export", { link: link(), simulated: simulatedSlots() })));
  } catch (error) {
    say(reasonOf(error));
  }
}

export function start() {
  actions.save = save;
  actions.share = () => idle().then(() => copy(address(), "Link"));
  actions.python = () => exported(({ python }) => copy(python, "Python code"));
  actions.scenario = () =>
    exported(({ scenario }) => downloadText("swipt-scenario.json", "application/json", scenario));
}
