// The theme, presentation mode and embed mode, and the URL, which holds them beside the page's own keys.
// It runs before the page is painted, so that a dark one does not flash.
"use strict";

const Display = (() => {
  const REMEMBERED = "ogive-theme"; // In localStorage: "light" or "dark".
  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

  let query = location.search.slice(1).split("&").filter((pair) => !/^(present|embed|theme)(=|$)/.test(pair)).join("&");
  let chosen = root.dataset.chosenTheme;

  // A frame of another site may be denied its storage.
  function withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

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
    document.dispatchEvent(new Event("restyled"));
  }

  function writeUrl() {
    const url = withQuery(location.pathname, joined(query, keys()));
    if (url !== location.pathname + location.search) history.replaceState(history.state, "", url);
  }

  function togglePresent() {
    document.getElementById("pages").hidePopover();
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
    document.getElementById("present").addEventListener("click", togglePresent);
    document.getElementById("theme").addEventListener("click", toggleTheme);
    apply();
  });
  for (const name of ["click", "auxclick", "contextmenu"]) document.addEventListener(name, prepareLink);
  systemIsDark.addEventListener("change", apply);
  // The scale of a presentation follows the window's size, and paper is always light.
  addEventListener("resize", () => isOn("present") && apply());
  matchMedia("print").addEventListener("change", apply);
  onKey("p", togglePresent);
  apply();

  return { setQuery: (text) => (query = text), writeUrl, onKey };
})();
