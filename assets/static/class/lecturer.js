// The lecturer's end of a live class. Each tab of the browser that started it leads while it is the one in view.

function addLecturer(page) {
  const PIECE = 200000; // Characters, within the server's limit on a message.
  const SURE_MS = 4000;
  const [opener, panel, stand, list] = ["#open-class", "#class", "#class-round", "#class-answers"].map(page.find);
  const board = createBoard(page.find("#class-board"), page);
  const route = page.root.dataset.route;

  let led = Display.stored(Display.LED);
  let socket = null;
  let state = {};
  let query = null; // Of what the page shows.
  let [told, isTelling] = [null, false];
  let fileKey = "";
  let isVeiled = false; // Whether the page has been asked to be.
  let isAlone = false; // Whether the lecturer has put aside a round that cannot be reached.
  let unknown = 0;

  // Leading

  const place = () => ({ route, query, is_live: page.isLive(), file: new URLSearchParams(query).get("data") === "own" ? fileKey : "" });
  const isUp = () => state.is_connected && !state.is_away;

  // One at a time, and then the latest.
  async function tell() {
    const text = JSON.stringify(place());
    if (isTelling || query === null || text === told || !isUp() || document.hidden) return;
    [told, isTelling] = [text, true];
    const { error, is_passing } = await socket.request({ do: "move", ...place() });
    isTelling = false;
    if (error && !is_passing) complain(error);
    tell();
  }

  function takeLead() {
    told = null;
    tell();
  }

  // It only has to tell one of this lecturer's files from another.
  function keyOf(text) {
    let hash = 0;
    for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
    return `${text.length} ${hash}`;
  }

  // Showing

  function complain(text) {
    for (const each of page.findAll("[data-class-problem]")) each.textContent = text ?? "";
    page.find("#class-complaint").hidden = !text || isOpen(panel) || !stand.hidden;
  }

  const isOpen = (popover) => popover.matches(":popover-open");

  // The one element that is marked is the one that can be seen.
  function showCode() {
    const [small, large, onBar] = [opener.querySelector("b"), panel.querySelector(".code"), stand.querySelector(".code")];
    const shown = led && ((isOpen(panel) && large) || (!stand.hidden && onBar) || small);
    for (const each of [small, large, onBar]) each?.removeAttribute("data-class-code");
    if (shown) shown.dataset.classCode = led.code;
    small.textContent = led?.code ?? "";
  }

  function veil(isWanted) {
    if (isWanted !== isVeiled) page.send("act", "veil", String(Number((isVeiled = isWanted))));
    page.root.toggleAttribute("data-veiled", isVeiled);
    if (!isVeiled || page.isIdle()) page.root.removeAttribute("data-veiling");
  }

  function draw() {
    const isCut = Boolean(led) && (state.is_connected === false || Boolean(state.is_away));
    isAlone &&= isCut;
    const hasRound = Boolean(state.round) && !isAlone;
    page.root.toggleAttribute("data-leading", Boolean(led));
    opener.querySelector("span").textContent = led ? "Class" : "Start a class";
    opener.querySelector("small").textContent = led && state.members !== undefined ? `${state.members} joined` : "";
    page.find("#class-count").textContent = state.members === 1 ? "1 has joined" : `${state.members ?? 0} have joined`;
    stand.hidden = !hasRound;
    page.root.dataset.round = hasRound ? (state.is_docked ? "docked" : "whole") : "";
    if (page.sheet.dataset.state !== "reconnecting") page.find("main").inert = hasRound && (state.is_guessing || !state.is_docked);
    page.find("#class-notice").hidden = isCut || !state.notice;
    page.find("#class-cut").hidden = !isCut;
    page.find("#class-cut span").textContent = state.is_connected ? "The class’s store cannot be reached. Waiting for it…" : "Reconnecting to the class…";
    page.find("[data-do=alone]").hidden = isAlone || !(state.round || led?.is_veiled);
    veil(Boolean(led?.is_veiled) && !isAlone);
    showCode();
  }

  function changed(news) {
    if (news.has_ended) return finish(isOpen(panel) ? "" : "The class has ended.");
    if ("is_veiled" in news) Display.store(Display.LED, (led = { ...led, is_veiled: news.is_veiled }));
    if ("round" in news && news.round !== Number(stand.dataset.round)) board.clear(), (stand.dataset.round = news.round);
    for (const name of ["controls", "notice", "bar"]) if (name in news) showHtml(page.find(`#class-${name}`), news[name]);
    draw();
    if ("is_away" in news) takeLead();
  }

  // Starting and ending

  async function greet() {
    const own = socket;
    const { html, error, is_unknown } = await own.request({ do: "lead", code: led.code, secret: led.secret, url: new URL("join", location).href });
    if (own !== socket) return;
    if (html) (unknown = 0), showHtml(page.find("#class-invitation"), html), showCode();
    // Another worker may be about to put back a class that the store has lost.
    else if (is_unknown && ++unknown > (state.code ? 4 : 1)) finish("Your class is over: it was ended, or was unused for a day.");
    else if (!is_unknown && error && own.state.is_connected) complain(error);
  }

  function lead() {
    socket?.close();
    socket = led && createClassSocket({ greet, changed, staged: (reply, pieces) => board.staged(reply, pieces, socket.ask) });
    state = socket?.state ?? {};
    for (const name of ["invitation", "controls"]) page.find(`#class-${name}`).replaceChildren();
    if (!led) panel.hidePopover();
    draw();
  }

  function finish(reason) {
    if (Display.stored(Display.LED)?.code === led.code) Display.store(Display.LED, null);
    led = null;
    lead();
    complain(reason);
  }

  async function start() {
    opener.disabled = true;
    let starter;
    const { code, secret, error } = await new Promise((resolve) => {
      const changed = ({ is_connected }) => is_connected === false && resolve({ error: "The server takes no connection for a class just now." });
      starter = createClassSocket({ greet: () => starter.request({ do: "start" }).then(resolve), changed });
    });
    starter.close();
    opener.disabled = false;
    if (code) Display.store(Display.LED, (led = { code, secret })), lead(), panel.showPopover();
    complain(error);
  }

  // Buttons

  async function showData() {
    const text = place().file ? page.file : "";
    for (let start = 0; start === 0 || start < text.length; start += PIECE) {
      const reply = await socket.request({ do: "piece", start, text: text.slice(start, start + PIECE) });
      if (reply.error) return reply;
    }
    return socket.request({ do: "data", ...place() });
  }

  async function withTable(use) {
    const reply = await socket.request({ do: "table", round: state.round });
    return reply.error ? reply : ((await use(reply)) ?? {});
  }

  async function openInFit({ file, query }) {
    handOver(`${btoa(Array.from(new TextEncoder().encode(file.text), (byte) => String.fromCharCode(byte)).join(""))} ${file.name}`);
    const reply = await socket.request({ do: "bring", value: 0 });
    if (reply.error) return handOver(null), reply;
    // By way of a link, which keeps the modes.
    Object.assign(document.body.appendChild(document.createElement("a")), { href: `fit?${query}` }).click();
  }

  async function listAnswers() {
    const reply = await socket.request({ do: "answers", round: state.round });
    if (reply.html) showHtml(list.lastElementChild, reply.html), isOpen(list) || list.showPopover();
    return reply;
  }

  async function ask({ value }) {
    const controls = [...panel.querySelectorAll(`[data-options="${value}"] [name], [name=hidden]`)];
    const given = controls.filter((each) => each.checked || !["checkbox", "radio"].includes(each.type));
    const reply = await socket.request({ do: "ask", value, form: given.map((each) => [each.name, each.value]), ...place(), query: query ?? Display.query() });
    if (!reply.error) panel.hidePopover();
    return reply;
  }

  const plainly = (button) => socket.request({ do: button.dataset.do, value: button.value, round: state.round });
  const closing = async (button) => {
    const reply = await plainly(button);
    if (!reply.error) panel.hidePopover();
    return reply;
  };
  const BUTTONS = {
    ask,
    bring: closing,
    veil: closing,
    call: closing,
    data: showData,
    answers: listAnswers,
    remove: async (button) => (await plainly(button), listAnswers()),
    save: () => withTable(({ file }) => saveFile(new Blob([file.text], { type: file.media_type }), file.name)),
    fit: () => withTable(openInFit),
    alone: () => ((isAlone = true), draw(), {}),
    dismiss: () => ({}),
  };

  // What cannot be undone takes a second press.
  function isMeant(button) {
    if (!button.dataset.sure || button.hasAttribute("data-asked")) return true;
    const label = button.textContent;
    button.toggleAttribute("data-asked", true);
    button.textContent = button.dataset.sure;
    setTimeout(() => (button.removeAttribute("data-asked"), (button.textContent = label)), SURE_MS);
    return false;
  }

  page.sheet.addEventListener("click", async ({ target }) => {
    const button = target.closest("button[data-do]");
    if (!button || !isMeant(button)) return;
    button.closest("#class-more")?.hidePopover();
    const { error } = await (BUTTONS[button.dataset.do] ?? plainly)(button);
    if (led || !error) complain(error);
  });

  // A press on the opener has already closed an open panel, by being outside it.
  let wasOpen = false;
  opener.addEventListener("pointerdown", () => (wasOpen = isOpen(panel)));
  opener.addEventListener("click", () => (led ? panel.togglePopover(!wasOpen && !isOpen(panel)) : start(), (wasOpen = false)));
  panel.addEventListener("toggle", () => (showCode(), isOpen(panel) && panel.focus()));

  page.when("replied", (reply) => ((query = reply.query), tell()));
  page.when("answered", () => page.root.removeAttribute("data-veiling"));
  page.when("filed", () => ((fileKey = keyOf(page.file)), tell()));
  for (const name of ["visibilitychange", "focus"]) addEventListener(name, takeLead);
  addEventListener("storage", ({ key }) => {
    if (key !== Display.LED || Display.stored(Display.LED)?.code === led?.code) return;
    led = Display.stored(Display.LED);
    lead();
  });
  if (led) lead();
}
