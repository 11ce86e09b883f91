// Taking results away: links, code, scenario files, and each plot as SVG, PNG or CSV.
(() => {
  const IMAGE = { width: 900, height: 600 };

  function download(name, href) {
    Object.assign(document.createElement("a"), { download: name, href }).click();
  }

  function downloadText(name, type, text) {
    const url = URL.createObjectURL(new Blob([text], { type }));
    download(name, url);
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }

  // The clipboard is closed to plain HTTP and to embedded pages. There the text is shown instead.
  async function copy(text, what) {
    try {
      await navigator.clipboard.writeText(text);
      swipt.say(`${what} copied.`);
    } catch {
      const box = document.getElementById("copy-text");
      box.value = text;
      document.getElementById("copy").showModal();
      box.focus();
      box.select();
    }
  }

  // Away from the page, "Your choice" has to say what it is.
  function standalone(id) {
    const figure = swipt.plots.current(id);
    for (const trace of figure.data) trace.name = trace.meta?.fullName ?? trace.name;
    return figure;
  }

  // Drawn afresh, since WebGL traces would come out as a bitmap and the legend is not Plotly's.
  async function saveImage(id, format) {
    const { data, layout } = standalone(id);
    for (const name of ["xaxis", "yaxis"]) {
      const { range } = document.getElementById(id).layout[name];
      Object.assign(layout[name], { range, autorange: false, automargin: true });
    }
    const legend = { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" };
    const figure = { data, layout: { ...layout, ...IMAGE, legend, showlegend: true }, config: { typesetMath: false } };
    download(`swipt-${id}.${format}`, await Plotly.toImage(figure, { format, ...IMAGE, scale: format === "png" ? 2 : 1 }));
  }

  function cell(value) {
    if (typeof value !== "string") return value ?? "";
    // An apostrophe keeps a spreadsheet from running a name as a formula.
    const text = swipt.unescaped(value).replace(/^(?=\s*[=+\-@])/, "'");
    return `"${text.replaceAll('"', '""')}"`;
  }

  function saveData(id) {
    const { data, layout } = standalone(id);
    const traces = data.filter((trace) => !trace.meta?.decoration);
    const withErrors = ["x", "y"].filter((axis) => traces.some((trace) => trace[`error_${axis}`]));
    const title = (axis) => layout[`${axis}axis`].title.text;
    const rows = [["Series", "Point", title("x"), title("y"), ...withErrors.map((axis) => `95 % error of ${title(axis)}`)]];
    for (const trace of traces) {
      trace.y.forEach((y, i) => {
        const errors = withErrors.map((axis) => trace[`error_${axis}`]?.array[i]);
        if (y !== null) rows.push([trace.name, trace.hovertext?.[i], trace.x[i], y, ...errors]);
      });
    }
    // The byte-order mark tells Excel that µ and ₐ are UTF-8.
    downloadText(`swipt-${id}.csv`, "text/csv", `\ufeff${rows.map((row) => row.map(cell).join()).join("\r\n")}\r\n`);
  }

  async function exported(use) {
    await swipt.idle();
    const reply = await swipt.ask("export", { link: swipt.link, simulated: swipt.simulatedSlots });
    if (reply.refused) swipt.say(reply.refused);
    else use(reply);
  }

  Object.assign(swipt.actions, {
    async save(value) {
      const [format, id] = value.split(" ");
      if (!document.getElementById(id).layout) swipt.say("This plot is still being computed.");
      else if (format === "csv") saveData(id);
      else await saveImage(id, format);
    },
    share: () => swipt.idle().then(() => copy(swipt.address(), "Link")),
    python: () => exported(({ python }) => copy(python, "Python code")),
    scenario: () => exported(({ scenario }) => downloadText("swipt-scenario.json", "application/json", scenario)),
    close: (id) => document.getElementById(id).close(),
  });
})();
