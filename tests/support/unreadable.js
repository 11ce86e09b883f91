// Lists the texts on the page that are cut off, or that lie over each other. Text that has been
// scrolled out of sight is not cut. What floats over the page on purpose, such as a table's sticky
// header, covers nothing.
() => {
  /** @typedef {{x: [number, number], y: [number, number]}} Box Its ends along each axis, in px. */
  /** @typedef {{box: Box, text: string, node: Text, owner: Element}} Line One line of a text. */

  const FLOATING =
    "#toast, #working, #skip, #drawer-open, #drawer-close, .popup, #notice-box, mjx-container";
  // These boxes hold lists or names, whose length has no bound.
  const UNBOUNDED_BOX = /"(all|sa|rename:\d|step-title|lesson-title)"/;
  // A line's box is taller than its letters. This share of its height is left out on each side.
  const LEADING = 0.2;
  // Positions are rounded to pixels, so neighbours may share this many.
  const ROUNDING_PX = 1;

  const scope =
    [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.querySelector("#page");
  const problems = new Set();

  /**
   * Return a rectangle without a margin on each side.
   * @param {DOMRect} rectangle
   * @param {number} marginX
   * @param {number} marginY
   * @returns {Box}
   */
  function shrunk({ left, right, top, bottom }, marginX, marginY) {
    return { x: [left + marginX, right - marginX], y: [top + marginY, bottom - marginY] };
  }

  /**
   * Return whether two boxes overlap.
   * @param {Box} a
   * @param {Box} b
   * @returns {boolean}
   */
  function meet(a, b) {
    return a.x[0] < b.x[1] && b.x[0] < a.x[1] && a.y[0] < b.y[1] && b.y[0] < a.y[1];
  }

  /**
   * Return whether the text of an element is meant to be read where it stands.
   * @param {Element} owner
   * @returns {boolean}
   */
  function isForReading(owner) {
    if (owner.closest(`${FLOATING}, option, textarea`) || !owner.checkVisibility()) return false;
    const style = getComputedStyle(owner);
    const isTiny = Number.parseFloat(style.fontSize) < 1;
    return style.visibility !== "hidden" && !isTiny;
  }

  /**
   * Reduce a box to the part that the elements around it leave in sight.
   * @param {Box} box It is changed in place.
   * @param {Element} owner
   * @returns {boolean} Whether a part was lost to an element that does not scroll.
   */
  function clip(box, owner) {
    let isCut = false;
    for (let around = owner; around !== document.body; around = around.parentElement) {
      const { overflowX, overflowY, contain, display } = getComputedStyle(around);
      if (display === "contents") continue;
      for (const [axis, overflow] of Object.entries({ x: overflowX, y: overflowY })) {
        if (overflow === "visible" && contain !== "strict") continue;
        const [from, to] = box[axis];
        const [start, end] = shrunk(around.getBoundingClientRect(), 0, 0)[axis];
        const scrolls = ["auto", "scroll"].includes(overflow);
        if (!scrolls && from < to && (from < start || to > end)) isCut = true;
        box[axis] = [Math.max(from, start), Math.min(to, end)];
      }
    }
    return isCut;
  }

  /**
   * Note whether a text is cut, and return those of its lines that could lie over another.
   * @param {Text} node
   * @returns {Line[]}
   */
  function checkText(node) {
    const text = node.data.trim();
    const owner = node.parentElement;
    if (!text || !isForReading(owner)) return [];

    const start = node.data.indexOf(text);
    const range = document.createRange();
    range.setStart(node, start);
    range.setEnd(node, start + text.length);
    const turned = owner.closest("[transform*=rotate]:not([transform*='rotate(0'])");
    // The box of a slanted text says little about where its letters are.
    const isSlanted = turned && !/rotate\(-?90/.test(turned.getAttribute("transform"));

    const lines = [];
    for (const rectangle of range.getClientRects()) {
      const box = turned
        ? shrunk(rectangle, LEADING * rectangle.width, ROUNDING_PX)
        : shrunk(rectangle, ROUNDING_PX, LEADING * rectangle.height);
      if (clip(box, owner)) problems.add(`cut: ${text}`);
      const isOutOfSight = box.x[0] >= box.x[1] || box.y[0] >= box.y[1];
      if (isOutOfSight) continue;
      const leavesWindow = box.x[0] < 0 || box.x[1] > document.documentElement.clientWidth;
      if (leavesWindow) problems.add(`cut: ${text}`);
      if (!isSlanted) lines.push({ box, text, node, owner });
    }
    return lines;
  }

  /**
   * Return whether a line is in the body of a table whose header holds another line.
   * @param {Line} line
   * @param {Line} other
   * @returns {boolean}
   */
  function scrollsUnder(line, other) {
    const table = other.owner.closest("th")?.closest("table");
    return Boolean(table?.contains(line.owner)) && !line.owner.closest("th");
  }

  /** Note the texts that are cut, and those that lie over each other. */
  function checkTexts() {
    const lines = [];
    const walker = document.createTreeWalker(scope, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) lines.push(...checkText(walker.currentNode));

    for (const [index, line] of lines.entries()) {
      for (const earlier of lines.slice(0, index)) {
        const overlaps = line.node !== earlier.node && meet(line.box, earlier.box);
        if (overlaps && !scrollsUnder(line, earlier)) {
          problems.add(`overlap: ${earlier.text} | ${line.text}`);
        }
      }
    }
  }

  /** Note the cards that lie over each other. */
  function checkCards() {
    const margin = ROUNDING_PX / 2;
    const cards = [...scope.querySelectorAll(".card")]
      .filter((card) => card.checkVisibility())
      .map((card) => ({ id: card.id, box: shrunk(card.getBoundingClientRect(), margin, margin) }));
    for (const [index, card] of cards.entries()) {
      for (const earlier of cards.slice(0, index)) {
        if (meet(card.box, earlier.box)) problems.add(`overlap: ${earlier.id} | ${card.id}`);
      }
    }
  }

  /** Note the values that are too long for their boxes. */
  function checkInputs() {
    for (const input of scope.querySelectorAll(".box input")) {
      if (UNBOUNDED_BOX.test(input.id) || !input.checkVisibility()) continue;
      if (input.scrollWidth > input.clientWidth + ROUNDING_PX) problems.add(`cut: ${input.value}`);
    }
  }

  checkTexts();
  checkCards();
  checkInputs();
  return [...problems];
};
