// Lists the texts on the page that are cut off, or that lie over each other. Text that has been scrolled out of sight
// is not cut. What floats over the page on purpose, such as a table's sticky header, covers nothing.
() => {
  const FLOATING = "#toast, #working, #skip, #drawer-open, #drawer-close, .popup, #notice-box, mjx-container";
  const [problems, boxes, range] = [new Set(), [], document.createRange()];
  const scope = [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.querySelector("#page");
  const walker = document.createTreeWalker(scope, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const [node, text] = [walker.currentNode, walker.currentNode.data.trim()];
    const owner = node.parentElement;
    if (!text || owner.closest(`${FLOATING}, option, textarea`) || !owner.checkVisibility()) continue;
    const style = getComputedStyle(owner);
    if (style.visibility === "hidden" || Number.parseFloat(style.fontSize) < 1) continue;
    range.setStart(node, node.data.indexOf(text));
    range.setEnd(node, node.data.indexOf(text) + text.length);
    for (const line of range.getClientRects()) {
      // A line's box is taller than its letters.
      const turned = owner.closest("[transform*=rotate]:not([transform*='rotate(0'])");
      const [spareX, spareY] = turned ? [0.2 * line.width, 1] : [1, 0.2 * line.height];
      const box = { x: [line.left + spareX, line.right - spareX], y: [line.top + spareY, line.bottom - spareY] };
      for (let around = owner; around !== document.body; around = around.parentElement) {
        const [{ overflowX, overflowY, contain, display }, frame] = [
          getComputedStyle(around),
          around.getBoundingClientRect(),
        ];
        const ends = { x: [frame.left, frame.right], y: [frame.top, frame.bottom] };
        for (const [axis, overflow] of Object.entries({ x: overflowX, y: overflowY })) {
          if (display === "contents" || (overflow === "visible" && contain !== "strict")) continue;
          const [[from, to], [start, end]] = [box[axis], ends[axis]];
          const scrolls = ["auto", "scroll"].includes(overflow);
          if (!scrolls && from < to && (from < start || to > end)) problems.add(`cut: ${text}`);
          box[axis] = [Math.max(from, start), Math.min(to, end)];
        }
      }
      if (box.x[0] >= box.x[1] || box.y[0] >= box.y[1]) continue;
      if (box.x[0] < 0 || box.x[1] > document.documentElement.clientWidth) problems.add(`cut: ${text}`);
      const slanted = turned && !/rotate\(-?90/.test(turned.getAttribute("transform")); // its box says little
      if (!slanted) boxes.push({ ...box, text, node, header: owner.closest("th")?.closest("table"), owner });
    }
  }
  for (const [index, one] of boxes.entries()) {
    for (const other of boxes.slice(0, index)) {
      const meet = ["x", "y"].every((axis) => one[axis][0] < other[axis][1] && other[axis][0] < one[axis][1]);
      const scrolledUnder = other.header?.contains(one.owner) && !one.header;
      if (meet && one.node !== other.node && !scrolledUnder) problems.add(`overlap: ${other.text} | ${one.text}`);
    }
  }
  const cards = [...scope.querySelectorAll(".card")].filter((card) => card.checkVisibility());
  for (const [index, one] of cards.entries()) {
    for (const other of cards.slice(0, index)) {
      const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
      const meet = a.left + 1 < b.right && b.left + 1 < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
      if (meet) problems.add(`overlap: ${other.id} | ${one.id}`);
    }
  }
  for (const input of scope.querySelectorAll(".box input")) {
    const isList = /"(all|sa|rename:\d|step-title|lesson-title)"/.test(input.id); // whose length has no bound
    if (!isList && input.checkVisibility() && input.scrollWidth > input.clientWidth + 1)
      problems.add(`cut: ${input.value}`);
  }
  return [...problems];
};
