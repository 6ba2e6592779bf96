// The theme, presentation mode and embed mode, and the URL, which holds them beside the page's own keys.
// It runs before the page is painted, so that a dark one does not flash.
"use strict";

const Display = (() => {
  const REMEMBERED = "ogive-theme"; // In localStorage: "light" or "dark".
  const LED = "ogive-class"; // In localStorage: the code and the secret of the class that this browser leads.
  const [BURST, WRITE_EVERY_MS] = [20, 500];
  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

  let query = location.search.slice(1).split("&").filter((pair) => !/^(present|embed|theme)(=|$)/.test(pair)).join("&");
  let chosen = root.dataset.chosenTheme;
  let [paidUntil, waiting] = [0, null];

  // A frame of another site may be denied its storage.
  function withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  // JSON, or null. Storing null deletes.
  const stored = (key) => withStorage((storage) => JSON.parse(storage.getItem(key)));
  const store = (key, value) => withStorage((storage) => (value ? storage.setItem(key, JSON.stringify(value)) : storage.removeItem(key)));

  const isOn = (mode) => root.hasAttribute(`data-${mode}`);
  const joined = (...parts) => parts.filter(Boolean).join("&");
  const keys = () => joined(isOn("present") && "present=1", isOn("embed") && "embed=1", chosen !== "auto" && `theme=${chosen}`);
  const withQuery = (path, search) => (search ? `${path}?${search}` : path);

  function apply() {
    const wanted = chosen === "auto" ? withStorage((storage) => storage.getItem(REMEMBERED)) : chosen;
    const isDark = wanted === "dark" || (wanted !== "light" && systemIsDark.matches);
    root.dataset.theme = isDark ? "dark" : "light";
    root.toggleAttribute("data-lean", isOn("present") || isOn("embed"));
    document.getElementById("theme")?.setAttribute("aria-pressed", isDark);
    document.getElementById("present")?.setAttribute("aria-pressed", isOn("present"));
    root.dispatchEvent(new Event("restyled"));
  }

  const url = () => withQuery(location.pathname, joined(query, keys()));

  // Writes the URL at once, and adds to what the tab keeps with it. False if the browser refuses.
  function keep(more) {
    try {
      history.replaceState({ ...history.state, ...more }, "", url());
      return true;
    } catch {
      return false;
    }
  }

  // Safari throws at 100 changes of the history in 30 seconds. A few go through at once, and then the latest at intervals.
  function writeUrl() {
    if (waiting || url() === location.pathname + location.search) return;
    const now = performance.now();
    const wait = paidUntil - now - BURST * WRITE_EVERY_MS;
    if (wait <= 0) paidUntil = Math.max(paidUntil, now) + WRITE_EVERY_MS;
    if (wait > 0 || !keep({})) waiting = setTimeout(() => ((waiting = null), writeUrl()), wait > 0 ? wait : WRITE_EVERY_MS);
  }

  function togglePresent() {
    if (!document.getElementById("present")) return;
    document.getElementById("pages").hidePopover?.();
    root.toggleAttribute("data-present");
    apply();
    writeUrl();
  }

  function toggleTheme() {
    chosen = root.dataset.theme === "dark" ? "light" : "dark";
    // Back at the system's theme, the page follows the system again.
    if ((chosen === "dark") === systemIsDark.matches) chosen = "auto";
    withStorage((storage) => (chosen === "auto" ? storage.removeItem(REMEMBERED) : storage.setItem(REMEMBERED, chosen)));
    apply();
    writeUrl();
  }

  // A letter on its own, unless it is being typed.
  function onKey(letter, act) {
    document.addEventListener("keydown", (event) => {
      const isTyped = event.target.matches("input[type=text], textarea, select");
      if (event.key?.toLowerCase() === letter && !(isTyped || event.repeat || event.ctrlKey || event.metaKey || event.altKey)) act();
    });
  }

  // A link to another page keeps the modes. The one out of an embedded page drops them.
  function prepareLink({ target }) {
    const link = target.closest?.("a[href]:not([download], .skip)");
    if (link?.id === "whole-app") link.href = withQuery(location.pathname, query);
    else if (link?.origin === location.origin) {
      const own = link.search.slice(1).replace(/(^|&)(present|embed|theme)=[^&]*/g, "");
      link.search = joined(own, keys());
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.getElementById("present")?.addEventListener("click", togglePresent);
    document.getElementById("theme").addEventListener("click", toggleTheme);
    apply();
  });
  for (const name of ["click", "auxclick", "contextmenu"]) document.addEventListener(name, prepareLink);
  systemIsDark.addEventListener("change", apply);
  // The scale of a presentation follows the window's size, and paper is always light.
  addEventListener("resize", () => isOn("present") && apply());
  matchMedia("print").addEventListener("change", apply);
  addEventListener("beforeunload", () => waiting && keep({}));
  onKey("p", togglePresent);
  // A page comes with its numbers, which must not show for a moment while a class is guessing them.
  root.toggleAttribute("data-veiling", root.hasAttribute("data-classes") && Boolean(stored(LED)?.is_veiled));
  apply();

  return { query: () => query, setQuery: (text) => ((query = text), writeUrl()), isWritten: () => !waiting, keep, onKey, withStorage, stored, store, LED };
})();
