// The dialog that exports a plot. The server prints the very figure that is on screen.
/** @import { Figure } from "./types.mjs" */
import { actions } from "./actions.mjs";
import { asCsv } from "./csv.mjs";
import { all, byId, dialog, node, root, set } from "./dom.mjs";
import { idle, link } from "./loop.mjs";
import { say, showingWork } from "./messages.mjs";
import { described, plotElement } from "./plots.mjs";
import { ask, reasonOf } from "./server.mjs";
import { onSlowResults } from "./slow.mjs";
import { blobOf, copy, download } from "./taking.mjs";

let id = "";
let size = "column";
/** @type {Record<string, string>} */
let caption = {};
let latest = {};

/**
 * Away from the page, "Your choice" has to say what it is.
 * @param {Figure} figure
 * @returns {Figure}
 */
const named = ({ data, layout }) => ({ data: data.map((t) => ({ ...t, name: t.meta?.fullName ?? t.name })), layout });

/**
 * @param {string} format
 * @param {() => boolean} [wanted]
 */
function print(format, wanted) {
  const { data, layout } = named(described(id));
  const shown = plotElement(id).layout ?? {};
  const axes = Object.fromEntries(["xaxis", "yaxis"].map((a) => [a, { ...layout[a], range: shown[a].range }]));
  const figure = { data: data.map(({ hovertext, customdata, ...drawn }) => drawn), layout: { ...layout, ...axes } };
  // A plot in a dialog is about a file, and not about the present scenario.
  const about = { title: byId(id).ariaLabel, name: `swipt-${id}`, link: byId(id).closest("dialog") ? "" : link() };
  return showingWork(ask("print", { figure, size, format, ...about }, { wanted }));
}

async function preview() {
  const mine = {};
  latest = mine;
  const buttons = all(dialog("figure"), "[data-action=size]");
  for (const button of buttons) button.ariaPressed = String(button.dataset.value === size);
  set("figure-preview", { children: "Drawing the preview…" });
  try {
    const reply = await print("preview", () => latest === mine);
    if (!reply) return;
    const style = { width: buttons.find((button) => button.dataset.value === size)?.dataset.width };
    const src = `data:image/png;base64,${reply.file}`;
    set("figure-preview", { children: node("img", { src, style, alt: "The figure as it will be saved" }) });
    caption = reply.caption;
    set("figure-caption", { children: caption.text });
  } catch (error) {
    if (latest === mine) set("figure-preview", { children: reasonOf(error) });
  }
}

/** @param {string} plot */
async function open(plot) {
  await idle();
  if (!plotElement(plot).layout || byId(plot).closest("[aria-busy=true]"))
    return say("This plot is still being computed.");
  [id, caption] = [plot, {}];
  set("figure-caption", { children: "" });
  dialog("figure").showModal();
  preview();
}

/** @param {string} format */
async function save(format) {
  if (byId(`${id}-legend`).querySelector(".pending[aria-pressed=true]") && "pending" in root.dataset)
    return say("Part of this plot is still being computed.");
  const name = `swipt-${id}.${format}`;
  try {
    download(name, format === "csv" ? asCsv(named(described(id))) : blobOf((await print(format)).file));
  } catch (error) {
    set("figure-preview", { children: reasonOf(error) });
  }
}

export function start() {
  actions.figure = open;
  actions.save = save;
  actions.size = (next) => {
    size = next;
    preview();
  };
  actions.caption = (form) => caption[form] && copy(caption[form], "Caption");
  onSlowResults(() => dialog("figure").open && preview());
}
