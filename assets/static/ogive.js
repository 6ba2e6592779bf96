// The browser's half of explorer/serving/session.py: sends what the visitor does, and shows the replies.
"use strict";

const Ogive = (() => {
  const URL_DELAY_MS = 250; // Browsers limit how often the history may be rewritten.
  const FRAME_MS = 450;
  const MOST_ITEMS = 50; // In one request, as in session.py.
  const LONGEST_TEXT = 4000; // As in state.py. What is longer is cut, and then refused there.

  let wire = null;
  let queue = [];
  let live = false; // Whether the last thing queued was part of a drag.
  let sent = 0;
  let answered = 0;
  let held = null; // The slider under the pointer.
  let urlTimer = null;
  let asking = null; // Takes the answer, if the request in flight ends with a question.
  const edited = new WeakSet(); // Boxes with text that has not been entered yet.

  function send(kind, key, value, dragging = false) {
    const last = queue.at(-1);
    if (last && (live || kind === "slide" || key === "zoom") && last[0] === kind && last[1] === key) queue.pop();
    queue.push([kind, key, value]);
    live = dragging;
    flush();
  }

  // For what only the server can make: "data" of a plot, or the panel to "share" a page. Null if it fails.
  function ask(question, subject) {
    return new Promise((resolve) => {
      queue.push(Object.assign(["ask", question, subject], { resolve }));
      flush();
    });
  }

  function flush() {
    if (wire && queue.length && answered === sent) {
      // A question ends its request, and so does an upload, which may fill it.
      const ends = queue.findIndex(([kind, key]) => kind === "ask" || key === "upload" || key === "restore") + 1;
      const items = queue.splice(0, Math.min(ends || MOST_ITEMS, MOST_ITEMS));
      asking = items.at(-1).resolve;
      wire.request = JSON.stringify({ id: ++sent, live, items });
    }
    if (!Connection.isLost()) document.body.dataset.state = !wire ? "connecting" : answered === sent && !Plots.isBusy() ? "idle" : "busy";
  }

  function receive() {
    const reply = JSON.parse(wire.reply);
    answered = reply.id;
    Connection.showStatus(reply.failure);
    if (!reply.failure) {
      for (const [name, html] of Object.entries(reply.slots)) {
        const fresh = document.createElement("template");
        fresh.innerHTML = html;
        morphChildren(document.querySelector(`[data-slot="${name}"]`), fresh.content);
      }
      for (const [name, text] of Object.entries(reply.descriptions)) document.getElementById(`described-${name}`).textContent = text;
      document.title = reply.title;
      clearTimeout(urlTimer);
      Display.setQuery(reply.query);
      urlTimer = setTimeout(Display.writeUrl, live ? URL_DELAY_MS : 0);
    }
    if (answered === sent) asking?.(reply.answer ?? null);
    if (!queue.length && answered === sent) {
      for (const control of document.querySelectorAll("[data-slot] :is(input, select)")) {
        if (control !== held && !edited.has(control)) syncControl(control);
      }
      Plots.undoZoom();
      document.dispatchEvent(new Event("answered"));
    }
    flush();
  }

  function valueOf(control) {
    return control.type === "checkbox" ? String(Number(control.checked)) : control.value;
  }

  function release() {
    if (held && live) send("slide", held.dataset.slide, held.valueAsNumber);
    held = null;
    document.body.toggleAttribute("data-holding", false);
  }

  document.addEventListener("pointerdown", ({ target }) => {
    if (!target.dataset?.slide) return;
    held = target;
    // The box beside it grows with its number, which would change the slider's length under the pointer.
    document.documentElement.style.setProperty("--held-box", `${target.nextElementSibling.offsetWidth}px`);
    document.body.toggleAttribute("data-holding", true);
  });
  for (const name of ["pointerup", "touchend", "touchcancel"]) document.addEventListener(name, release);

  document.addEventListener("input", ({ target }) => {
    if (target.dataset.slide) send("slide", target.dataset.slide, target.valueAsNumber, target === held);
    else if (target.type === "text") edited.add(target);
  });

  function enter(control) {
    edited.delete(control);
    send("enter", control.dataset.enter, valueOf(control).slice(0, LONGEST_TEXT + 1));
  }

  document.addEventListener("change", ({ target }) => {
    if (target.dataset.slide) release();
    else if (target.dataset.act) send("act", target.dataset.act, valueOf(target));
    else if (target.dataset.enter && target.type !== "text") enter(target);
  });

  document.addEventListener("focusout", ({ target }) => {
    if (target.dataset?.enter && edited.has(target)) enter(target);
  });

  document.addEventListener("keydown", ({ target, key }) => {
    if (!target.dataset?.enter || target.type !== "text") return;
    if (key === "Enter") enter(target);
    // The first Escape undoes the typing. The next lets go of the box, so that P and Q are keys again.
    if (key === "Escape" && edited.delete(target)) syncControl(target);
    else if (key === "Escape") target.blur();
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-act]");
    if (button) send("act", button.dataset.act, button.value);
    if (target.closest("button[data-print]")) print();
  });

  // The browser drives an animation, so it pauses with a hidden page and ends with a closed one.
  setInterval(() => {
    const playing = document.querySelector("[data-playing]");
    if (playing && wire && answered === sent && !document.hidden && !held) send("act", playing.dataset.playing, "");
  }, FRAME_MS);

  function connect(model) {
    wire = model;
    wire.properties.reply.change.connect(receive);
    wire.properties.drawings.change.connect(() => Plots.show(JSON.parse(wire.drawings)));
    flush();
  }

  document.addEventListener("embedded", flush);
  flush();
  return { send, ask, connect };
})();
