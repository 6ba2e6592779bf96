// The browser's half of explorer/serving/session.py: sends what the visitor does, and shows the replies.
"use strict";

const Ogive = (() => {
  const URL_DELAY_MS = 250; // Browsers limit how often the history may be rewritten.
  const FRAME_MS = 450;
  const RETRY_MS = 1500;

  let wire = null;
  let queue = [];
  let live = false; // Whether the last thing queued was part of a drag.
  let sent = 0;
  let answered = 0;
  let held = null; // The slider under the pointer.
  let query = null;
  let urlTimer = null;
  const edited = new WeakSet(); // Boxes with text that has not been entered yet.

  function send(kind, key, value, dragging = false) {
    const last = queue.at(-1);
    if (last && (live || key === "zoom") && last[0] === kind && last[1] === key) queue.pop();
    queue.push([kind, key, value]);
    live = dragging;
    flush();
  }

  function flush() {
    if (wire && queue.length && answered === sent) {
      const request = { id: ++sent, live, items: queue };
      queue = [];
      wire.request = JSON.stringify(request);
    }
    document.body.dataset.state = !wire ? "connecting" : answered === sent ? "idle" : "busy";
  }

  function receive() {
    const reply = JSON.parse(wire.reply);
    answered = reply.id;
    showStatus(reply.failure);
    if (!reply.failure) {
      for (const [name, html] of Object.entries(reply.slots)) {
        const fresh = document.createElement("template");
        fresh.innerHTML = html;
        morphChildren(document.querySelector(`[data-slot="${name}"]`), fresh.content);
      }
      document.title = reply.title;
      if (reply.query !== query) {
        query = reply.query;
        clearTimeout(urlTimer);
        urlTimer = setTimeout(() => history.replaceState(null, "", `?${query}`), live ? URL_DELAY_MS : 0);
      }
    }
    if (!queue.length && answered === sent) {
      for (const control of document.querySelectorAll("[data-slot] :is(input, select)")) {
        if (control !== held && !edited.has(control)) syncControl(control);
      }
      Plots.undoZoom();
    }
    flush();
  }

  function showStatus(text) {
    const status = document.getElementById("status");
    status.hidden = !text;
    status.textContent = text ?? "";
  }

  function valueOf(control) {
    return control.type === "checkbox" ? String(Number(control.checked)) : control.value;
  }

  function release() {
    if (held && live) send("slide", held.dataset.slide, held.valueAsNumber);
    held = null;
  }

  document.addEventListener("pointerdown", ({ target }) => {
    if (!target.dataset?.slide) return;
    held = target;
    // The box beside it grows with its number, which would change the slider's length under the pointer.
    document.documentElement.style.setProperty("--held-box", `${target.nextElementSibling.offsetWidth}px`);
  });
  for (const name of ["pointerup", "touchend", "touchcancel"]) document.addEventListener(name, release);

  document.addEventListener("input", ({ target }) => {
    if (target.dataset.slide) send("slide", target.dataset.slide, target.valueAsNumber, target === held);
    else if (target.type === "text") edited.add(target);
  });

  function enter(control) {
    edited.delete(control);
    send("enter", control.dataset.enter, valueOf(control));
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
    if (key === "Escape" && edited.delete(target)) syncControl(target);
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-act]");
    if (button) send("act", button.dataset.act, button.value);
    if (target.closest("button[data-print]")) print();
    const copier = target.closest("button[data-copy]");
    if (copier) copy(document.getElementById(copier.dataset.copy), copier);
  });

  // The clipboard's own interface needs HTTPS, which a classroom server may lack.
  async function copy(source, button) {
    getSelection().selectAllChildren(source);
    if (navigator.clipboard) await navigator.clipboard.writeText(source.textContent);
    else document.execCommand("copy");
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 1500);
  }

  // The browser drives an animation, so it pauses with a hidden page and ends with a closed one.
  setInterval(() => {
    const playing = document.querySelector("[data-playing]");
    if (playing && wire && answered === sent && !document.hidden && !held) send("act", playing.dataset.playing, "");
  }, FRAME_MS);

  function connect(model) {
    wire = model;
    wire.properties.reply.change.connect(receive);
    wire.properties.drawings.change.connect(() => Plots.show(wire));
    Plots.show(wire);
    flush();
  }

  // The link holds the whole state, so loading it again is all that a new server needs.
  async function reconnect() {
    wire = null;
    flush();
    showStatus("The connection to the server was lost. Reconnecting…");
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      const response = await fetch("liveness", { cache: "no-store" }).catch(() => null);
      if (response?.ok) return location.reload();
    }
  }

  flush();
  return { send, connect, reconnect };
})();
