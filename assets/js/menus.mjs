// Closes the menus, and opens and closes the drawer that holds the controls on a phone.
import { closest, find, findAll, root } from "./dash.mjs";

/** Open the drawer or close it, and keep the focus on the button that reverses that. */
export function toggleDrawer() {
  const isOpen = root.toggleAttribute("data-drawer");
  find(isOpen ? "#drawer-close" : "#drawer-open").focus();
  if (isOpen && scrollY === 0) find(".view .plot-card")?.scrollIntoView();
}

/**
 * Close the open menus. One that has the focus hands it to its title.
 * @param {Element} [clickedTitle] Its menu is left to the browser, which toggles it.
 */
function closeMenus(clickedTitle) {
  for (const title of findAll(".menu[open] > summary")) {
    if (title === clickedTitle) continue;
    const menu = title.parentElement;
    if (menu.contains(document.activeElement)) title.focus();
    menu.open = false;
  }
}

/**
 * Close the menus and the drawer at Escape.
 * @param {KeyboardEvent} event
 */
function onKeyDown(event) {
  if (event.key !== "Escape") return;
  closeMenus();
  if (root.hasAttribute("data-drawer")) toggleDrawer();
}

addEventListener("click", (event) => closeMenus(closest(event, "summary")));
addEventListener("keydown", onKeyDown);
