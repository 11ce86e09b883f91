// The loop of the page: edits go to the server one request at a time, and frames come back.
(() => {
  const MAX_EDITS = 32;
  // Longer states go in the fragment, which servers and proxies never see and so cannot refuse.
  const LONGEST_QUERY = 2000;
  // Safari refuses more than 100 changes of address in 30 seconds.
  const ADDRESS_PAUSE_MS = 320;

  let queue = [];
  let busy = false;
  let addressTimer = null;
  // Each property as the server last sent it, and each input's value as it now stands.
  const sent = new Map();
  const held = new Map();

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
    if (!document.getElementById(`error-${name}`)) {
      if (message) swipt.say(message);
      return;
    }
    swipt.apply({ props: { [`error-${name}`]: { children: message } } });
    if (held.has(`type:${name}`)) swipt.apply({ props: { [`type:${name}`]: { error: !!message } } });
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
      if ("value" in changes) {
        held.set(id, changes.value);
        if (sent.get(`error-${fieldName(id)}.children`)?.length > 2) showError(fieldName(id), "");
      }
      if (Object.keys(changes).length) swipt.set(id, changes);
    }
    for (const [id, figure] of Object.entries(figures)) swipt.plots.show(id, figure);
  };

  async function exchange(link, edits) {
    const reply = await swipt.ask("frame", { link, edits });
    await swipt.plots.loaded;
    if (reply.refused) return swipt.say(reply.refused);
    const focused = document.activeElement;
    swipt.link = reply.link;
    swipt.apply(reply, new Set([...edits, ...queue].map(([name]) => inputId(name))));
    for (const [name, message] of Object.entries(reply.errors)) showError(fieldName(name), message);
    keepFocus(focused);
    updateAddress();
    document.documentElement.dataset.ready = "";
    for (const listener of swipt.afterFrame) listener(reply);
  }

  // A redrawn list replaces its buttons. The keyboard's place goes to the one that took over.
  function keepFocus(element) {
    const { edit, value } = element.dataset ?? {};
    if (!edit) return;
    const twin = `[data-edit="${edit}"][data-value="${CSS.escape(value)}"]`;
    requestAnimationFrame(() => {
      if (!element.isConnected) document.querySelector(`:not([hidden]) ${twin}`)?.focus();
    });
  }

  async function pump() {
    if (busy) return;
    busy = true;
    document.documentElement.dataset.busy = "";
    try {
      while (queue.length) {
        if (queue[0][0] === "open") {
          // A new link starts afresh, so it also replaces typed text that was refused.
          for (const id of held.keys()) sent.delete(`${id}.value`);
          sent.delete("notice.children");
          await exchange(queue.shift()[1], []);
        } else {
          const opening = queue.findIndex(([name]) => name === "open");
          const count = Math.min(opening < 0 ? queue.length : opening, MAX_EDITS);
          await exchange(swipt.link, queue.splice(0, count));
        }
      }
    } finally {
      busy = false;
      delete document.documentElement.dataset.busy;
    }
  }

  swipt.edit = (name, value) => {
    // Of a run of values from one input, only the latest matters.
    if (held.has(inputId(name)) && queue.at(-1)?.[0] === name) queue.pop();
    queue.push([name, String(value)]);
    pump();
  };

  dash_clientside.swipt.input = (value) => {
    const id = dash_clientside.callback_context.inputs_list[0].id;
    if (held.get(id) === value) return;
    held.set(id, value);
    swipt.edit(id.replace(/^type:/, ""), value ?? "");
  };

  const openAddress = () => swipt.edit("open", location.hash.slice(1) || location.search.slice(1));

  dash_clientside.swipt.start = () => {
    openAddress();
    addEventListener("hashchange", openAddress);
  };
})();
