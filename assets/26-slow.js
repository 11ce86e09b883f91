// Slow results. Once the hand rests, the same frame is asked for again with nothing left out.
(() => {
  // After a single change they are wanted at once. During a run of changes, each would be
  // outdated as soon as it was drawn.
  const PROMPT_MS = 120;
  const REST_MS = 700;
  const root = document.documentElement;
  let timer;
  let lastFrame = -Infinity;
  let asking = false;

  async function finish() {
    if (asking || !("pending" in root.dataset)) return;
    asking = true;
    const link = swipt.link;
    const reply = await swipt.ask("finish", { link }, () => swipt.link === link);
    asking = false;
    if (!reply || swipt.link !== link) return wait(REST_MS);
    if (reply.refused) swipt.say(reply.refused);
    else swipt.apply(reply);
    delete root.dataset.pending;
  }

  function wait(pause) {
    clearTimeout(timer);
    timer = setTimeout(finish, pause);
  }

  swipt.afterFrame.push(({ pending }) => {
    root.toggleAttribute("data-pending", pending);
    wait(performance.now() - lastFrame > REST_MS ? PROMPT_MS : REST_MS);
    lastFrame = performance.now();
  });
})();
