// Sets properties on the page. Each `set_props` makes Dash revisit every component, so only the
// inputs and Markdown go that way. Plain HTML is written straight to the DOM, text always as text.
window.swipt = { actions: {}, onStart: [], beforeFrame: [], afterFrame: [] };
window.dash_clientside = { ...window.dash_clientside, swipt: {} };

(() => {
  const REACT_OWNED = /^(slide|type|markdown):/;

  function assign(element, props) {
    for (const [name, value] of Object.entries(props)) {
      if (name === "children") element.replaceChildren(...[value ?? []].flat().map(swipt.build));
      else if (name === "style") Object.assign(element.style, value);
      else if (name.includes("-") || name === "role") element.setAttribute(name, value);
      else element[name] = value;
    }
    return element;
  }

  // Turns text, or the JSON of a `dash.html` component, into something to append.
  swipt.build = (node) =>
    node?.type ? assign(document.createElement(node.type), node.props) : String(node ?? "");

  // Scrolls a table to a row. `scrollIntoView` would move the page as well.
  swipt.reveal = (row) => {
    const scroller = row.closest(".scroller");
    const [box, own] = [scroller.getBoundingClientRect(), row.getBoundingClientRect()];
    const underHeader = own.top < box.top + scroller.querySelector("th").offsetHeight - 1;
    if (underHeader || own.bottom > box.bottom) scroller.scrollTop += own.top - box.top - box.height / 2;
  };

  swipt.set = (id, props) => {
    if (REACT_OWNED.test(id)) return dash_clientside.set_props(id, props);
    const element = document.getElementById(id);
    const controls = () => [...element.querySelectorAll("button, select, input")];
    const focused = "children" in props ? controls().indexOf(document.activeElement) : -1;
    assign(element, props);
    // A redrawn list replaces its buttons. The keyboard keeps its place among them.
    if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
  };
})();
