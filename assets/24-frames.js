// The loop of the page: edits go to the server one request at a time, and frames come back.
(() => {
  const MAX_EDITS = 32;
  // Longer states go in the fragment, which servers and proxies never see and so cannot refuse.
  const LONGEST_QUERY = 2000;
  // Safari refuses more than 100 changes of address in 30 seconds.
  const ADDRESS_PAUSE_MS = 320;
  const TYPING_PAUSE_MS = 350;

  const queue = [];
  let working = null;
  let beforeResizing = null;
  let addressTimer = null;
  // Each property as the server last sent it, and each input's value as it now stands.
  const sent = new Map();
  const held = new Map();
  const dueInputs = new Map();
  const typing = new Map();
  const refused = new Set();

  // A frame later, when the plots have been rastered and no longer need the processor.
  const afterPaint = (action) => requestAnimationFrame(() => setTimeout(action, 16));
  const inputId = (name) => (name.startsWith("slide:") ? name : `type:${name}`);
  const fieldName = (name) => name.replace(/^(slide|type):/, "");

  swipt.address = () => {
    const separator = swipt.link.length > LONGEST_QUERY ? "#" : "?";
    return location.origin + location.pathname + separator + swipt.link;
  };

  function updateAddress() {
    if (addressTimer || location.href === swipt.address()) return;
    history.replaceState(null, "", swipt.address());
    addressTimer = setTimeout(() => {
      addressTimer = null;
      updateAddress();
    }, ADDRESS_PAUSE_MS);
  }

  function showError(name, message) {
    if (!message && !refused.delete(name)) return;
    if (!document.getElementById(`error-${name}`)) return swipt.say(message);
    if (message) refused.add(name);
    swipt.set(`error-${name}`, { children: message });
    if (document.getElementById(`type:${name}`)) setInputSoon(`type:${name}`, { error: !!message });
  }

  // Inputs are the slowest to update, so they follow once the plots are painted.
  function setInputSoon(id, changes) {
    if (!dueInputs.size) afterPaint(setInputs);
    dueInputs.set(id, { ...dueInputs.get(id), ...changes });
  }

  function setInputs() {
    for (const [id, changes] of dueInputs) {
      if (typing.has(id)) delete changes.value;
      if ("value" in changes) held.set(id, changes.value);
      swipt.set(id, changes);
    }
    dueInputs.clear();
  }

  // Set the properties that changed, except the values of inputs that the user is working on.
  swipt.apply = ({ props = {}, figures = {} }, inUse = new Set()) => {
    for (const [id, properties] of Object.entries(props)) {
      const changes = {};
      for (const [name, value] of Object.entries(properties)) {
        const text = JSON.stringify(value);
        if (sent.get(`${id}.${name}`) === text) continue;
        sent.set(`${id}.${name}`, text);
        if (name !== "value" || !inUse.has(id)) changes[name] = value;
      }
      if ("value" in changes && refused.has(fieldName(id))) showError(fieldName(id), "");
      if (!Object.keys(changes).length) continue;
      if (/^(slide|type):/.test(id)) setInputSoon(id, changes);
      else swipt.set(id, changes);
    }
    for (const [id, figure] of Object.entries(figures)) swipt.plots.show(id, figure);
  };

  async function exchange(link, edits) {
    const reply = await swipt.ask("frame", { link, edits });
    await swipt.plots.loaded;
    swipt.lastErrors = reply.errors ?? {};
    if (reply.refused) return swipt.say(reply.refused);
    swipt.link = reply.link;
    for (const listener of swipt.beforeFrame) listener(reply);
    swipt.apply(reply, new Set([...edits, ...queue].map(([name]) => inputId(name))));
    for (const [name, message] of Object.entries(reply.errors)) {
      showError(fieldName(name), message);
      // A slider whose value was refused returns to the true one with the next change.
      if (message && name.startsWith("slide:")) sent.delete(`${name}.value`);
    }
    afterPaint(updateAddress);
    document.documentElement.dataset.ready = "";
    for (const listener of swipt.afterFrame) listener(reply);
  }

  // A link, a preset or a file starts afresh, so it also replaces typed text that was refused.
  function forgetTyping() {
    for (const id of held.keys()) sent.delete(`${id}.value`);
    for (const name of refused) showError(name, "");
    swipt.actions.dismiss();
  }

  async function pump() {
    document.documentElement.dataset.busy = "";
    try {
      while (queue.length) {
        const link = queue[0][0] === "open" ? queue.shift()[1] : null;
        const opening = queue.findIndex(([name]) => name === "open");
        const edits = queue.splice(0, Math.min(opening < 0 ? queue.length : opening, MAX_EDITS));
        if (link !== null || edits.some(([name]) => ["preset", "merge"].includes(name))) forgetTyping();
        // Lowering N squeezes j and the set. So each move of its slider starts from before the
        // first one, and they come back as they were.
        const resizing = link === null && edits.every(([name]) => name === "slide:n");
        beforeResizing = resizing ? (beforeResizing ?? swipt.link) : null;
        await exchange(link ?? beforeResizing ?? swipt.link, edits);
      }
    } finally {
      working = null;
      delete document.documentElement.dataset.busy;
    }
  }

  swipt.idle = async () => working;

  swipt.edit = (name, value) => {
    // Of a run of values from one input, only the latest matters.
    if (held.has(inputId(name)) && queue.at(-1)?.[0] === name) queue.pop();
    queue.push([name, String(value)]);
    working ??= pump();
  };

  function changed(id, value) {
    if (String(held.get(id)) === value) return;
    held.set(id, value);
    delete dueInputs.get(id)?.value;
    swipt.edit(id.replace(/^type:/, ""), value);
  }

  // A thumb's ARIA value is the earliest sign of a move, well ahead of a Dash callback.
  const slides = new MutationObserver((records) => {
    for (const { target } of records) {
      changed(target.closest("[id^='slide:']").id, target.getAttribute("aria-valuenow"));
    }
  });

  function typed({ type, key, target }) {
    if (!target.id?.startsWith("type:") || (key && key !== "Enter")) return;
    clearTimeout(typing.get(target.id));
    const send = () => {
      typing.delete(target.id);
      changed(target.id, target.value);
    };
    if (type === "input") typing.set(target.id, setTimeout(send, TYPING_PAUSE_MS));
    else send();
  }

  const openAddress = () => swipt.edit("open", location.hash.slice(1) || location.search.slice(1));

  dash_clientside.swipt.start = () => {
    slides.observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });
    for (const type of ["input", "keydown", "focusout"]) addEventListener(type, typed);
    for (const listener of swipt.onStart) listener();
    openAddress();
    addEventListener("hashchange", openAddress);
  };
})();
