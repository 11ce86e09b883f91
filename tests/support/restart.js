// Runs before each page's own scripts, and gives it `restartDashboard`. That starts the dashboard
// afresh, with a new store for Dash and new instances of our modules, so that nothing of the last
// visit is left. Only the libraries stay, parsed and optimised, which is most of a load's cost.
(() => {
  const browserFetch = window.fetch;
  const browserListen = EventTarget.prototype.addEventListener;
  /** The listeners that our modules have added to what outlasts them. */
  const listeners = [];
  let requests = new AbortController();
  let reactRoot;
  let restarts = 0;

  /** Give the modules a `fetch` that falls silent when their visit ends. */
  function watchRequests() {
    requests = new AbortController();
    const ended = requests.signal;
    window.fetch = (url, options = {}) => {
      const signal = options.signal ? AbortSignal.any([ended, options.signal]) : ended;
      const silenceIfEnded = () => (ended.aborted ? new Promise(() => {}) : undefined);
      return browserFetch(url, { ...options, signal }).finally(silenceIfEnded);
    };
  }

  /** Note the listeners of our modules. The libraries keep theirs. */
  function watchListeners() {
    EventTarget.prototype.addEventListener = function (...details) {
      const target = this ?? window;
      const outlasts = target === window || target === document || target instanceof MediaQueryList;
      if (outlasts && new Error().stack.includes("/assets/")) listeners.push({ target, details });
      browserListen.apply(target, details);
    };
  }

  /** Note the root that Dash makes for React, since only that can take the components away. */
  function watchReact() {
    const { ReactDOM } = window;
    if (!ReactDOM) return; // on a blank page
    const { createRoot } = ReactDOM;
    ReactDOM.createRoot = (...details) => {
      reactRoot = createRoot(...details);
      return reactRoot;
    };
  }

  /** Take the dashboard off the page, with all that it is waiting for and all that it stored. */
  window.stopDashboard = async () => {
    requests.abort();
    for (const { target, details } of listeners.splice(0)) target.removeEventListener(...details);
    // What waits for the next frame cannot be cancelled, so it runs while its elements exist.
    await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve));
    reactRoot.unmount();
    window.dash_stores.length = 0;
    for (let timer = setTimeout(() => {}); timer > 0; timer--) clearTimeout(timer);

    document.querySelector("#toast")?.remove(); // the scripts move it out of React's root
    const { dataset } = document.documentElement;
    for (const key of Object.keys(dataset)) delete dataset[key];
    localStorage.clear();
    indexedDB.deleteDatabase("swipt");
  };

  /**
   * Start the dashboard after `stopDashboard`, as a load of this address would.
   * @param {string} address
   */
  window.restartDashboard = async (address) => {
    history.replaceState(null, "", address);
    watchRequests();
    // A browser runs a module once for each URL. To it, "1%2F.." is a new folder, in which it also
    // looks for the module's imports. To the server it is "1/..", and so the same folder as ever.
    restarts += 1;
    await import(new URL(`assets/${restarts}%2F../main.mjs`, location.href));
    new window.DashRenderer();
  };

  watchRequests();
  watchListeners();
  document.addEventListener("DOMContentLoaded", watchReact);
})();
