// A page in the browser. The files of this folder, and each page's own script.js, are joined into one script.
// All that a page does stays inside its root element, so several can share a document.

// By a page's name, what its own script.js adds.
const EXTRAS = {};

// `root` holds the attributes that the stylesheet asks for, and `sheet`, its child, holds the layout.
function createPage(root, sheet) {
  const leaving = new AbortController();
  const page = {
    root,
    sheet,
    find: (selector) => sheet.querySelector(selector),
    findAll: (selector) => [...sheet.querySelectorAll(selector)],
    // The page's own events: "answered", "replied", "restyled", "uploaded" and "filed". They do not bubble.
    tell: (name, detail) => root.dispatchEvent(new CustomEvent(name, { detail })),
    when: (name, act) => root.addEventListener(name, ({ detail }) => act(detail), { signal: leaving.signal }),
    // For what happens outside the page, such as the end of a drag.
    listen: (target, name, act) => target.addEventListener(name, act, { signal: leaving.signal }),
    leave: () => leaving.abort(),
    onLeaving: (act) => leaving.signal.addEventListener("abort", act),
  };
  page.plots = createPlots(page);
  Object.assign(page, createWire(page));
  return page;
}

// Once the layout is in the sheet.
function equip(page) {
  for (const add of [addControls, addPickers, addPointers, addSaving, addCopying]) add(page);
  EXTRAS[page.root.dataset.page]?.(page);
}

// Panel calls this, for a page in a notebook or in someone's app. `el` is inside a shadow root of the page's own.
function render({ model, el, view }) {
  el.innerHTML = '<style></style><div class="ogive" data-guest><div class="sheet">Ogive is waiting for Python…</div></div>';
  const page = createPage(el.lastChild, el.lastChild.firstChild);
  page.connect(model, ({ name, layout, style }) => {
    el.firstChild.textContent = style;
    page.root.dataset.page = name;
    page.sheet.innerHTML = layout;
    equip(page);
    addGuestLinks(page);
    restyle();
  });

  // The surrounding page is dark if its text is light.
  function restyle() {
    const [red, green, blue] = getComputedStyle(el).color.match(/[\d.]+/g).map(Number);
    const around = red + green + blue > 3 * 128 ? "dark" : "light";
    const look = () => `${page.root.dataset.theme} ${page.root.hasAttribute("data-present")}`;
    const before = look();
    page.root.dataset.theme = model.theme === "auto" ? around : model.theme;
    for (const mode of ["data-present", "data-lean"]) page.root.toggleAttribute(mode, model.present);
    if (look() !== before) page.tell("restyled");
  }
  model.on(["theme", "present"], restyle);
  model.on("resize", () => model.present && page.tell("restyled"));
  model.on("remove", page.leave);
  // No event says that the host has changed its theme.
  const watch = setInterval(restyle, 1000);
  page.onLeaving(() => clearInterval(watch));

  // What is typed here is no shortcut of the host's. JupyterLab, which listens first, asks for the attribute.
  view.el.dataset.lmSuppressShortcuts = "true";
  page.sheet.addEventListener("keydown", (event) => event.stopPropagation());
}

// Outside Ogive's own server a link has nowhere to go, so the page opens it in place, or asks Python for the file.
function addGuestLinks(page) {
  page.sheet.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    const href = link?.getAttribute("href");
    if (!link || /^https?:/.test(href)) return;
    event.preventDefault();
    if (href.startsWith("?")) return page.send("open", "", href.slice(1));
    const file = link.hasAttribute("download") && (await page.ask("file", href.split("?")[0]));
    if (file) saveFile(new Blob([file.text], { type: file.media_type }), file.name);
  });
}
