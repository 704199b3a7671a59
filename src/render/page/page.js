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

/** With more files than this, the outline would be too long to use if it listed their sections. */
const FILES_WITH_SECTIONS = 100;

/** The changes of the current view. @type {HTMLElement[]} */
let changes = [];
/** The one that the reader is at. @type {number} */
let current = -1;

/**
 * The changes that a file shows in a view, or in the next plainer one that it has. The browser is
 * not asked what is visible, because that would lay out every file of a long page.
 * @param {HTMLElement} file
 * @param {string} view
 * @returns {HTMLElement[]}
 */
function changesOf(file, view) {
  const shown = file.querySelector(`:scope > .${view}`) ?? file.querySelector(":scope > .inline");
  return shown ? all(".change", shown) : all(".pictures", file);
}

/** @param {number} index */
function show(index) {
  changes[current]?.classList.remove("current");
  current = Math.min(Math.max(index, -1), changes.length - 1);
  const count = changes.length;
  all("#position")[0].textContent = current < 0 ? `${count} ${count === 1 ? "change" : "changes"}` : `${current + 1} of ${count}`;
  const change = changes[current];
  if (!change) return;
  change.closest(".file")?.setAttribute("open", "");
  change.classList.add("current");
  change.tabIndex = -1;
  change.focus({ preventScroll: true });
  change.scrollIntoView({ block: "start" });
}

/** @param {string} view */
function setView(view) {
  const file = all(".file").find((element) => scrollY > 0 && element.getBoundingClientRect().bottom > innerHeight / 4);
  show(-1);
  document.body.dataset.view = view;
  all("button[data-view]").forEach((button) => button.setAttribute("aria-pressed", String(button.dataset.view === view)));
  listChanges(view);
  show(-1);
  file?.scrollIntoView();
}

/**
 * Finds the changes of a view, and lists their commits, files and sections in the outline.
 * @param {string} view
 */
function listChanges(view) {
  const entries = document.createDocumentFragment();
  const listsSections = all("main > .file").length <= FILES_WITH_SECTIONS;
  changes = [];
  for (const part of all("main > .commit, main > .file")) {
    // A commit without files, such as a merge, has nothing to go to.
    if (part.matches(".commit:not(:has(+ .file))")) continue;
    const title = part.querySelector("h2, h3")?.textContent ?? "";
    entries.append(entry(title, `to-${part.className}`, () => part.scrollIntoView()));
    let last = "";
    for (const change of changesOf(part, view)) {
      const index = changes.push(change) - 1;
      const section = change.dataset.section ?? last;
      if (section !== last && listsSections) entries.append(entry(section, "to-section", () => show(index)));
      last = section;
    }
  }
  all("#outline")[0].replaceChildren(entries);
}

/**
 * @param {string} text
 * @param {string} kind
 * @param {() => void} go
 * @returns {HTMLElement}
 */
function entry(text, kind, go) {
  const item = document.createElement("li");
  const button = item.appendChild(document.createElement("button"));
  item.className = kind;
  button.textContent = text;
  button.addEventListener("click", go);
  return item;
}

all("button[data-view]").forEach((button) => button.addEventListener("click", () => setView(button.dataset.view ?? "reading")));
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

// The other end of a move may be in a file that lacks this view, and then the link leads nowhere.
all("a.move").filter((link) => !document.getElementById((link.getAttribute("href") ?? "").slice(1))).forEach((link) => link.removeAttribute("href"));
if (matchMedia("(max-width: 60rem)").matches) all("nav details")[0].removeAttribute("open");
listChanges("reading");
show(-1);
