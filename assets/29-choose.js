// Ties the table of good sets to the plane, and the requirement to its draggable lines.
(() => {
  const table = () => document.getElementById("good-sets");
  const plot = () => document.getElementById("choice");
  let shownChoice;

  function light(scheduler) {
    table().querySelector(".lit")?.classList.remove("lit");
    const row = table().querySelector(`[data-value="${CSS.escape(scheduler)}"]`)?.closest("tr");
    if (!row) return;
    row.classList.add("lit");
    swipt.reveal(row);
  }

  function point({ type, target }) {
    const scheduler = target.closest?.("#good-sets tr")?.querySelector(".set")?.dataset.value;
    if (!scheduler || !plot().data) return;
    const curveNumber = plot().data.findIndex((trace) => trace.customdata?.includes(scheduler));
    if (type.endsWith("out") || curveNumber < 0) return Plotly.Fx.unhover(plot());
    const pointNumber = plot().data[curveNumber].customdata.indexOf(scheduler);
    Plotly.Fx.hover(plot(), [{ curveNumber, pointNumber }]);
  }

  function dragged(changes) {
    plot().layout.meta.handles.forEach(({ edit, axis, factor }, index) => {
      const value = changes[`shapes[${index}].${axis}0`];
      if (value === undefined) return;
      // As many digits as the hand can place on this axis.
      const [low, high] = plot().layout[`${axis}axis`].range;
      const digits = Math.ceil(Math.log10(Math.max(Math.abs(value) / (high - low), 1))) + 3;
      swipt.edit(edit, value <= Math.max(low, 0) ? "" : (value * factor).toPrecision(digits));
    });
  }

  for (const type of ["mouseover", "mouseout", "focusin", "focusout"]) addEventListener(type, point);

  swipt.plots.onFirstDraw("choice", (element) => {
    element.on("plotly_hover", ({ points: [{ customdata }] }) => light(customdata ?? ""));
    element.on("plotly_unhover", () => light(""));
    element.on("plotly_relayout", dragged);
  });

  swipt.afterFrame.push(({ view }) => {
    const row = view === "choose" && table().querySelector(".marked");
    const choice = row ? row.querySelector(".set").dataset.value : null;
    if (row && choice !== shownChoice) swipt.reveal(row);
    shownChoice = choice;
  });
})();
