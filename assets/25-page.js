// Buttons, the theme and the drawer.
(() => {
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");

  // Storage can be forbidden in an embedded page; the theme then lasts for the visit.
  function remembered(theme) {
    try {
      if (theme) localStorage.setItem("swipt-theme", theme);
      return localStorage.getItem("swipt-theme");
    } catch {
      return theme;
    }
  }

  function setTheme(chosen) {
    root.dataset.theme = remembered(chosen) ?? (prefersDark.matches ? "dark" : "light");
    swipt.plots.restyle();
  }

  let toastTimer;
  swipt.say = (text) => {
    swipt.set("toast", { children: text });
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => swipt.set("toast", { children: "" }), 3000 + 50 * text.length);
  };

  Object.assign(swipt.actions, {
    theme: () => setTheme(root.dataset.theme === "dark" ? "light" : "dark"),
    dismiss: () => swipt.apply({ props: { notice: { children: "" } } }),
    drawer() {
      const open = root.toggleAttribute("data-drawer");
      document.querySelector(open ? ".drawer-close" : "#drawer-open").focus();
      if (open && scrollY === 0) document.querySelector(".view:not([hidden]) .plot-card")?.scrollIntoView();
    },
  });

  swipt.beforeFrame.push(({ present }) => {
    if (present === "present" in root.dataset) return;
    root.toggleAttribute("data-present", present);
    swipt.plots.restyle();
  });

  // Close open menus, except the one whose own title was clicked.
  function closeMenus(except) {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (menu.firstChild.contains(except)) continue;
      menu.open = false;
      if (menu.contains(document.activeElement)) menu.firstChild.focus();
    }
  }

  addEventListener("click", ({ target }) => {
    closeMenus(target);
    const { edit, action, value } = target.closest?.("[data-edit], [data-action]")?.dataset ?? {};
    if (edit) swipt.edit(edit, value);
    if (action) swipt.actions[action](value);
  });
  // While a slider is held, what lies above it must not grow and push it from under the pointer.
  addEventListener("pointerdown", ({ target }) => {
    const orders = document.getElementById("orders");
    if (target.closest?.("[id='slide:n']")) orders.style.height = `${orders.getBoundingClientRect().height}px`;
  });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => document.getElementById("orders")?.style.removeProperty("height"));
  }
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") closeMenus(null);
    if (key === "Escape" && "drawer" in root.dataset) swipt.actions.drawer();
  });
  prefersDark.addEventListener("change", () => setTheme());
  setTheme();
})();
