// Requests to the server. Each carries all its state, so a failed one is simply sent again.
(() => {
  const TIMEOUT_MS = 30_000;
  const LONGEST_PAUSE_MS = 3000;
  const UNREACHABLE = "The server cannot be reached. Your settings are kept, and the page keeps trying.";
  const prefix = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
  let outage = false;

  function report(down) {
    if (down !== outage) swipt.set("connection", { children: down ? UNREACHABLE : "" });
    outage = down;
  }

  // Resolves to the reply, to {refused} with a reason, or to null once `wanted` turns false.
  swipt.ask = async (route, message, wanted = () => true, timeout = TIMEOUT_MS) => {
    const body = message instanceof Blob ? message : JSON.stringify(message);
    for (let failures = 0; wanted(); failures++) {
      try {
        const signal = AbortSignal.timeout(timeout);
        const response = await fetch(`${prefix}_swipt/${route}`, { method: "POST", body, signal });
        // A proxy's error page is not JSON, and counts as a failure.
        const reply = await response.json();
        report(false);
        if (!reply.busy) return wanted() ? reply : null;
      } catch {
        // One failure may be just one worker, with another ready to answer.
        if (failures) report(true);
      }
      await new Promise((resume) => setTimeout(resume, Math.min(100 * 2 ** failures, LONGEST_PAUSE_MS)));
    }
    return null;
  };
})();
