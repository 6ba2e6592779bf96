// The controls of assets/templates/controls.html: data-enter (text for a key), data-slide (a slider's rung) and data-act.

function addControls(page) {
  const FRAME_MS = 450;
  const LONGEST_TEXT = 4000; // As in state.py. What is longer is cut, and then refused there.
  const { sheet, send } = page;
  const edited = new WeakSet(); // Boxes with text that has not been entered yet.
  let held = null; // The slider under the pointer.

  const valueOf = (control) => (control.type === "checkbox" ? String(Number(control.checked)) : control.value);

  const isText = (control) => control.type === "text" || control.type === "textarea";

  function release() {
    if (held && page.isLive()) send("slide", held.dataset.slide, held.valueAsNumber);
    held = null;
    sheet.toggleAttribute("data-holding", false);
  }

  function enter(control) {
    edited.delete(control);
    send("enter", control.dataset.enter, valueOf(control).slice(0, LONGEST_TEXT + 1));
  }

  sheet.addEventListener("pointerdown", ({ target }) => {
    if (!target.dataset?.slide) return;
    held = target;
    // The box beside it grows with its number, which would change the slider's length under the pointer.
    sheet.style.setProperty("--held-box", `${target.nextElementSibling.offsetWidth}px`);
    sheet.toggleAttribute("data-holding", true);
  });
  for (const name of ["pointerup", "touchend", "touchcancel"]) page.listen(document, name, release);

  sheet.addEventListener("input", ({ target, inputType }) => {
    if (target.dataset.slide) send("slide", target.dataset.slide, target.valueAsNumber, target === held);
    else if (target.matches("[data-lines]") && inputType === "insertFromPaste") enter(target);
    else if (isText(target)) edited.add(target);
  });

  sheet.addEventListener("change", ({ target }) => {
    if (target.dataset.slide) release();
    else if (target.dataset.act) send("act", target.dataset.act, valueOf(target));
    else if (target.dataset.enter && !isText(target)) enter(target);
  });

  sheet.addEventListener("focusout", ({ target }) => {
    if (target.dataset?.enter && edited.has(target)) enter(target);
  });

  sheet.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.dataset?.enter || !isText(target)) return;
    if (key === "Enter" && !target.matches("[data-lines]")) {
      event.preventDefault();
      enter(target);
    }
    // The first Escape undoes the typing. The next lets go of the box, so that P and Q are keys again.
    if (key === "Escape" && edited.delete(target)) syncControl(target);
    else if (key === "Escape") target.blur();
  });

  sheet.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-act]");
    if (button) send("act", button.dataset.act, button.value);
    // The new formula's sliders need its room. The button that undoes a step may go with it, and would take the focus along.
    if (button?.closest("#modify, .written")) {
      page.find("#modify").open = false;
      page.find("#modify summary").focus({ preventScroll: true });
    }
    if (target.closest("#working button")) send("stop", "", "");
    if (target.closest("button[data-print]")) print();
  });

  page.find("#modify")?.addEventListener("toggle", ({ target }) => target.open && target.scrollIntoView({ block: "nearest" }));

  page.when("answered", () => {
    for (const control of page.findAll("[data-slot] :is(input, select, textarea)")) {
      if (control !== held && !edited.has(control)) syncControl(control);
    }
  });

  // The browser drives an animation, so it pauses with a hidden page and ends with a closed one.
  const clock = setInterval(() => {
    const playing = page.find("[data-playing]");
    if (playing && page.isIdle() && !document.hidden && !held) send("act", playing.dataset.playing, "");
  }, FRAME_MS);
  page.onLeaving(() => clearInterval(clock));
}
