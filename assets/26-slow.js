// Slow results. Once the hand rests, the same frame is asked for again with nothing left out.
(() => {
  const REST_MS = 300;
  const root = document.documentElement;
  let timer;
  let asking = false;

  async function finish() {
    if (asking || !("pending" in root.dataset)) return;
    asking = true;
    const link = swipt.link;
    const reply = await swipt.ask("finish", { link }, () => swipt.link === link);
    asking = false;
    if (!reply || swipt.link !== link) return wait();
    if (reply.refused) swipt.say(reply.refused);
    else swipt.apply(reply);
    delete root.dataset.pending;
  }

  function wait() {
    clearTimeout(timer);
    timer = setTimeout(finish, REST_MS);
  }

  swipt.afterFrame.push(({ pending }) => {
    root.toggleAttribute("data-pending", pending);
    wait();
  });
})();
