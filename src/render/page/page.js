// @ts-check
"use strict";

/**
 * @param {string} selector
 * @param {ParentNode} root
 * @returns {HTMLElement[]}
 */
function all(selector, root = document) {
  return [...root.querySelectorAll(selector)].filter((element) => element instanceof HTMLElement);
}

/** The change that the reader is at, among those of the current view. @type {number} */
let current = -1;

/** @returns {HTMLElement[]} */
function changes() {
  return all(".change").filter((element) => element.offsetParent !== null);
}

/** @param {number} index */
function show(index) {
  const list = changes();
  current = Math.min(Math.max(index, -1), list.length - 1);
  all(".current").forEach((element) => element.classList.remove("current"));
  all("#position")[0].textContent = current < 0 ? `${list.length} to read` : `${current + 1} of ${list.length}`;
  if (current >= 0) {
    list[current].classList.add("current");
    list[current].focus({ preventScroll: true });
    list[current].scrollIntoView({ block: "start" });
  }
}

/** @param {string} view */
function setView(view) {
  document.body.dataset.view = view;
  all("button[data-view]").forEach((button) => button.setAttribute("aria-pressed", String(button.dataset.view === view)));
  buildOutline();
  show(-1);
}

/** Makes a change of each block of the formatted view that holds a mark. */
function markFormattedChanges() {
  for (const view of all(".formatted")) {
    let section = "(top)";
    for (const element of all("h1,h2,h3,h4,h5,h6,ins,del,a.move", view)) {
      if (/^H\d$/.test(element.tagName)) {
        section = [...element.childNodes].filter((node) => !["DEL", "A"].includes(node.nodeName)).map((node) => node.textContent).join("") || section;
        continue;
      }
      const block = element.closest("p,li,tr,pre,h1,h2,h3,h4,h5,h6");
      const change = block instanceof HTMLElement ? block : element;
      change.classList.add("change");
      change.tabIndex = change.tagName === "A" ? 0 : -1;
      change.dataset.section ??= section;
    }
  }
}

function buildOutline() {
  const outline = all("#outline")[0];
  const indices = new Map(changes().map((element, index) => [element, index]));
  outline.replaceChildren();
  let last = "";
  for (const element of all(".commit > h2, .file > h3, .change")) {
    const index = indices.get(element);
    const isChange = element.classList.contains("change");
    const text = (isChange ? element.dataset.section : element.textContent) ?? "";
    if (isChange && (index === undefined || text === last)) continue;
    last = isChange ? text : "";
    const link = document.createElement("button");
    link.textContent = text;
    link.addEventListener("click", () => (index === undefined ? element.scrollIntoView() : show(index)));
    const item = document.createElement("li");
    item.className = isChange ? "section" : element.tagName.toLowerCase();
    item.append(link);
    outline.append(item);
  }
}

all("button[data-view]").forEach((button) => button.addEventListener("click", () => setView(button.dataset.view ?? "inline")));
all("#next")[0].addEventListener("click", () => show(current + 1));
all("#previous")[0].addEventListener("click", () => show(Math.max(current - 1, 0)));
all("#theme")[0].addEventListener("click", () => {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
});
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "n" || event.key === "j") show(current + 1);
  if (event.key === "p" || event.key === "k") show(Math.max(current - 1, 0));
});

// The other end of a move may be in a file that has no formatted view, and then the link leads nowhere.
all("a.move").filter((link) => !document.getElementById((link.getAttribute("href") ?? "").slice(1))).forEach((link) => link.removeAttribute("href"));
if (matchMedia("(max-width: 60rem)").matches) all("nav details")[0].removeAttribute("open");
markFormattedChanges();
setView("inline");
