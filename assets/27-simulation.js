// Simulate to verify. The run lives in this page, which asks for one short step after another.
(() => {
  // Early steps take no time, and without a pause nobody would see them converge.
  const STEP_MS = 80;
  const HINT = "Draws random channels slot by slot, and checks every user's rate and energy.";
  let run = null;
  let key;

  function setRunning(next) {
    run = next;
    swipt.set("simulate", { children: run ? "Cancel" : "Simulate to verify" });
  }

  function show({ marks = {}, saved, progress = 0, verdict = HINT, tone = "" }) {
    swipt.simulatedSlots = saved?.slots ?? 0;
    swipt.plots.overlay(marks);
    swipt.set("progress", { value: progress });
    swipt.set("verdict", { children: verdict, className: tone, "aria-busy": Boolean(run) });
  }

  async function start() {
    await swipt.idle();
    const mine = { link: swipt.link };
    setRunning(mine);
    show({ verdict: "Starting…" });
    while (run === mine) {
      const pause = new Promise((resume) => setTimeout(resume, STEP_MS));
      const reply = await swipt.ask("simulate", mine, () => run === mine);
      if (!reply) return;
      if (reply.refused || reply.progress === 1) setRunning(null);
      show(reply.refused ? { verdict: `The run failed. ${reply.refused}`, tone: "bad" } : reply);
      mine.saved = reply.saved;
      await pause;
    }
  }

  function cancel() {
    setRunning(null);
    const soFar = document.getElementById("verdict").textContent;
    swipt.set("verdict", { children: `Cancelled. ${soFar.replace("Starting…", "")}`, "aria-busy": false });
  }

  swipt.actions.simulate = () => (run ? cancel() : start());

  swipt.actions.verify = (scheduler) => {
    swipt.edit("select", scheduler);
    swipt.edit("view", "explore");
    start();
  };

  // The marks go in the very step that draws another scenario, so the two never appear together.
  swipt.beforeFrame.push(({ runKey, view }) => {
    if (runKey !== key) {
      key = runKey;
      if (run) setRunning(null);
      show({});
    } else if (run && view !== "explore") cancel();
  });
})();
