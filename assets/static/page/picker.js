// The distribution picker: a combobox that filters its grouped list by any of a family's names.

function addPickers(page) {
  for (const picker of page.findAll(".picker")) addPicker(page, picker);
}

function addPicker(page, picker) {
  const input = picker.querySelector("input");
  const list = picker.querySelector("[role=listbox]");
  const options = [...list.querySelectorAll("[role=option]")];
  const fillers = picker.dataset.fillers.split(" ");
  let active = null;
  let sought = "";

  const fold = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "").replace("ised", "ized").replace("squared", "square");
  const current = () => page.find(`#family-${page.find("[data-family]")?.dataset.family}`);
  // Most formulas have no option, and bring a title of their own.
  const titleOf = (option) => (option ?? page.find("[data-family]"))?.dataset.title ?? "";
  const holdsFormula = () => picker.hasAttribute("data-formulas") && input.value.includes("(") && input.value !== titleOf(current());

  // 3 for a whole name, 2 for the start of one, 1 for all the words anywhere, 0 for no match.
  function score(spellings, query) {
    const names = spellings.map(fold);
    if (names.includes(fold(query))) return 3;
    if (names.some((name) => name.startsWith(fold(query)))) return 2;
    return Number(query.split(/[\s-]+/).every((word) => names.some((name) => name.includes(fold(word)))));
  }

  const namesOf = (option) => option.dataset.names.split("|");

  // "the t distribution" is "t", also while its last word is being typed.
  function essence(query) {
    const words = query.trim().toLowerCase().split(/[\s_-]+/);
    const isFound = () => options.some((option) => score(namesOf(option), words.join(" ")) > 1);
    while (words.length > 1 && !isFound()) {
      if (fillers.includes(words[0])) words.shift();
      else if (fillers.some((filler) => filler.startsWith(words.at(-1)))) words.pop();
      else break;
    }
    return words.join(" ");
  }

  // The name that matches best, the title if it is as good. A name such as "arcsine" brings its parameters.
  function bestName(option) {
    const scores = namesOf(option).map((name) => score([name], sought));
    return namesOf(option)[scores.indexOf(Math.max(...scores))];
  }

  function activate(option) {
    active?.removeAttribute("aria-selected");
    active = option ?? null;
    active?.setAttribute("aria-selected", "true");
    active?.scrollIntoView({ block: "nearest" });
    if (active) input.setAttribute("aria-activedescendant", active.id);
    else input.removeAttribute("aria-activedescendant");
  }

  function open(query = "") {
    sought = essence(query);
    const scores = options.map((option) => score(namesOf(option), sought));
    options.forEach((option, index) => (option.hidden = !scores[index]));
    for (const group of list.querySelectorAll("[role=group]")) {
      group.hidden = !group.querySelector("[role=option]:not([hidden])");
    }
    const best = Math.max(...scores);
    const nothing = list.querySelector(".nothing");
    nothing.hidden = best > 0;
    const advice = picker.hasAttribute("data-formulas") ? " For a truncation, mixture, sum or mean, pick what it is made of, and then Modify." : "";
    nothing.textContent = holdsFormula() ? "Press Enter to take this as a formula." : `No distribution has such a name.${advice}`;
    list.hidden = false;
    input.setAttribute("aria-expanded", "true");
    activate(!fold(query) ? current() : best ? options[scores.indexOf(best)] : null);
  }

  function close(option = current()) {
    list.hidden = true;
    input.setAttribute("aria-expanded", "false");
    input.value = titleOf(option);
    activate(null);
  }

  function choose(option) {
    const name = bestName(option);
    if (option.dataset.cases.split("|").includes(name)) page.send("enter", "dist", name);
    else if (option !== current()) page.send("enter", "dist", option.dataset.value);
    close(option);
    input.select();
  }

  function enterFormula() {
    page.send("enter", "formula", input.value);
    close();
  }

  // The family can also change by a button, a preset or the map.
  page.when("answered", () => list.hidden && input.value !== titleOf(current()) && close());

  input.addEventListener("focus", () => input.select());
  input.addEventListener("click", () => {
    if (list.hidden) input.select();
    if (list.hidden) open();
  });
  input.addEventListener("input", () => open(input.value));
  input.addEventListener("blur", () => list.hidden || close());
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const shown = options.filter((option) => !option.hidden);
    if (step) event.preventDefault();
    if (list.hidden && (step || event.key === "Enter")) open();
    else if (step) activate(shown.at((shown.indexOf(active) + step) % shown.length));
    else if (event.key === "Enter" && active) choose(active);
    else if (event.key === "Enter" && holdsFormula()) enterFormula();
    else if (event.key === "Escape" && list.hidden) input.blur();
    else if (event.key === "Escape") close();
  });
  // The input keeps the focus, or its blur would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const option = target.closest("[role=option]");
    if (!option) return;
    choose(option);
    // On a phone this puts the keyboard away.
    input.blur();
  });
}
