// The import dialog. The file stays in the browser, and is sent again with each correction.
(() => {
  const READING_MS = 180_000;
  const TYPING_PAUSE_MS = 400;
  const part = (name) => document.getElementById(`import-${name}`);
  let kind = "users";
  let file = null;
  let answers = {};
  let latest;
  let timer;

  function show(status, tone = "") {
    swipt.set("import-status", { children: status, className: `note ${tone}` });
    // What an earlier reading offered must not be applied by mistake.
    swipt.set("import-result", { children: [] });
    swipt.set("fit-card", { hidden: true });
  }

  async function read() {
    const mine = (latest = {});
    const { limit, refusal } = part("file").dataset;
    if (!file) return show("");
    if (file.size > limit) return show(`${refusal} The scenario is unchanged.`, "bad");
    show("Reading…");
    // A copy, because a file that changes on disk can no longer be sent.
    const copy = await file.arrayBuffer().then((bytes) => new Blob([bytes]), () => null);
    if (latest !== mine) return;
    file = copy;
    if (!file) return show("The file cannot be opened.", "bad");
    const query = new URLSearchParams({ kind, answers: JSON.stringify(answers) });
    const reply = await swipt.ask(`upload?${query}`, file, () => latest === mine, READING_MS);
    if (!reply) return;
    if (reply.refused) return show(reply.refused, "bad");
    for (const [id, props] of Object.entries(reply.props)) swipt.set(id, props);
    swipt.apply({ figures: reply.figures });
    if (reply.figures.fit) document.getElementById("fit-card").scrollIntoView({ block: "nearest" });
  }

  function begin(next) {
    [file, answers] = [next, {}];
    for (const name of ["choices", "preview"]) swipt.set(`import-${name}`, { children: [] });
    read();
  }

  function answered(control) {
    const key = control.dataset.answer;
    const ticked = [...control.querySelectorAll(":checked")].map((box) => box.value);
    // Answers that came after this one were about a reading that no longer holds.
    const keys = [...part("choices").querySelectorAll("[data-answer]")].map((other) => other.dataset.answer);
    for (const later of keys.slice(keys.indexOf(key) + 1)) if (later !== "tx_dbm") delete answers[later];
    answers[key] = control.matches("fieldset") ? ticked.join() : control.value;
    read();
  }

  async function take(name, link) {
    swipt.edit(name, link);
    await swipt.idle();
    const error = swipt.lastErrors[name];
    if (error) swipt.set("import-status", { children: error, className: "note bad" });
    else {
      document.getElementById("import").close();
      swipt.say("Imported.");
    }
  }

  Object.assign(swipt.actions, {
    import() {
      document.getElementById("import").showModal();
      if (!part("help").textContent) swipt.actions.kind(kind);
    },
    kind(next) {
      kind = next;
      for (const button of document.querySelectorAll("[data-action=kind]")) {
        button.ariaPressed = button.dataset.value === kind;
        if (button.dataset.value === kind) swipt.set("import-help", { children: button.dataset.help });
      }
      begin(file);
    },
    take: (values) => take("merge", values),
    open: (link) => take("open", link),
  });

  swipt.onStart.push(() => {
    const picker = swipt.build({ type: "input", props: { type: "file" } });
    const dialog = document.getElementById("import");
    part("file").append(picker);
    // Without this, choosing the same file again after editing it would do nothing.
    picker.addEventListener("click", () => (picker.value = ""));
    dialog.addEventListener("change", ({ target }) => {
      if (target === picker && picker.files[0]) begin(picker.files[0]);
      else if (target.closest("[data-answer]")) answered(target.closest("[data-answer]"));
    });
    part("paste").addEventListener("input", ({ target }) => {
      clearTimeout(timer);
      timer = setTimeout(() => begin(target.value ? new Blob([target.value]) : null), TYPING_PAUSE_MS);
    });
    dialog.addEventListener("dragover", (event) => event.preventDefault());
    dialog.addEventListener("drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      picker.files = event.dataTransfer.files;
      begin(picker.files[0]);
    });
  });
})();
