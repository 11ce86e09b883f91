// Legends as buttons. Unlike Plotly's they work by keyboard, wrap, and add nothing to a redraw.
(() => {
  const hidden = new Set();
  const built = new Map();
  const node = (type, props) => ({ type, props });
  const first = (value) => [value].flat()[0];

  function swatch({ type, mode = "", marker = {}, line = {} }) {
    const parts = [];
    if (mode.includes("lines")) {
      const style = { borderColor: line.color, borderTopStyle: { dash: "dashed", dot: "dotted" }[line.dash] ?? "solid" };
      parts.push(node("i", { className: "stroke", style }));
    }
    if (type === "bar" || mode.includes("markers")) {
      const style = { color: first(marker.color), opacity: marker.opacity ?? 1 };
      parts.push(node("i", { className: `mark ${first(marker.symbol) ?? "square"}`, style }));
    }
    return node("span", { className: "swatch", children: parts });
  }

  const keyOf = (id, trace) => `${id} ${trace.legendgroup ?? trace.name}`;

  // Undo the escaping that keeps a user's text from being read as Plotly markup.
  swipt.unescaped = (text) =>
    String(text).replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

  // Update the legend of a plot, and return its traces with those switched off marked so.
  swipt.legend = (id, data) => {
    const listed = data.filter(
      (trace) => trace.showlegend !== false && (trace.x.length || trace.meta?.pending),
    );
    const buttons = listed.map((trace) =>
      node("button", {
        "data-action": "trace",
        "data-value": keyOf(id, trace),
        "aria-pressed": !hidden.has(keyOf(id, trace)),
        className: trace.meta?.pending ? "pending" : "",
        children: [swatch(trace), swipt.unescaped(trace.name)],
      }),
    );
    const text = JSON.stringify(buttons);
    if (built.get(id) !== text) swipt.set(`${id}-legend`, { children: buttons });
    built.set(id, text);
    return data.map((trace) => ({ ...trace, visible: trace.x.length > 0 && !hidden.has(keyOf(id, trace)) }));
  };

  swipt.actions.trace = (key) => {
    if (!hidden.delete(key)) hidden.add(key);
    swipt.plots.draw(key.split(" ")[0]);
  };
})();
