// The page /join. This file is the last of the script.

// In localStorage, for each class: a random token by which it knows this browser, and a press that is not yet stored.
function createSeat(code) {
  const [PREFIX, KEPT_MS] = ["ogive-student-", 7 * 24 * 3600 * 1000];
  for (const key of Display.withStorage(Object.keys) ?? []) {
    if (key.startsWith(PREFIX) && !(Date.now() - Display.stored(key)?.used < KEPT_MS)) Display.store(key, null);
  }
  let seat = Display.stored(PREFIX + code) ?? { token: randomText() };
  function set(changes) {
    seat = { ...seat, ...changes, used: Date.now() };
    Display.store(PREFIX + code, seat);
  }
  set({});
  return { get: () => seat, set, forget: () => Display.store(PREFIX + code, null) };
}

function attend(code) {
  const PATIENCE_MS = 15000;
  const find = (id) => document.getElementById(id);
  const seat = createSeat(code);
  let calls = null; // How often the lecturer has called everyone back.
  let unknown = 0; // Greetings in a row at which the server knew of no such class.
  let refusal = ""; // Why the student could not go their own way.
  let isOver = false;

  const socket = createClassSocket({
    greet,
    changed,
    staged: (reply, pieces) => following.staged(reply, pieces),
    own: (data) => following.own(data),
    refused: (text) => {
      following.follow();
      showRefusal(text);
    },
  });
  const { state } = socket;
  const following = createFollowing(find("followed"), socket, () => showRefusal(""));
  const answering = createAnswering(find("asking"), socket, seat);

  async function greet() {
    const joined = socket.request({ do: "join", code, token: seat.get().token });
    following.resume();
    // Where many wrong codes come from one address, the newest in line is served first.
    const impatience = setTimeout(() => state.is_connected || socket.restart(), PATIENCE_MS);
    const { error, is_passing, is_unknown } = await joined;
    clearTimeout(impatience);
    if (!error) unknown = 0;
    if (is_unknown) unknown += 1;
    // Another worker may be about to put back a class that the store has lost.
    const mayReturn = is_unknown && state.code && unknown < 5;
    if (error && !is_passing && !mayReturn) turnAway(error);
  }

  function showRefusal(text) {
    refusal = text;
    draw();
  }

  function turnAway(reason, heading = "Join a class") {
    isOver = true;
    socket.close();
    following.clear();
    document.title = `${heading} · Ogive`;
    for (const id of ["asking", "back", "class-state", "class-name"]) find(id).hidden = true;
    find("entrance").hidden = false;
    find("entrance").querySelector("h1").textContent = heading;
    find("refusal").textContent = reason;
    document.body.dataset.state = "idle";
  }

  function changed(news) {
    if (news.has_ended) {
      seat.forget();
      find("code").value = "";
      return turnAway("", "This class has ended");
    }
    if (state.is_veiled) following.veil();
    if (news.has_page === false) following.withdraw();
    if ("calls" in news && calls !== null && news.calls !== calls && following.isOwn()) following.follow();
    calls = state.calls ?? null;
    answering.changed(news);
    draw();
  }

  function news() {
    if (!state.is_connected) return state.code ? "Reconnecting to the class…" : "Joining the class…";
    if (state.is_away) return "The class cannot be reached just now, and will come back by itself.";
    if (refusal || following.isOwn()) return refusal;
    if (state.is_private && !state.round) return "The lecturer is looking at data that are not shared with the class.";
    if (state.is_veiled && !state.round) return "The controls rest while the results are hidden.";
    return following.page() || state.round ? "" : "Waiting for the lecturer’s page…";
  }

  function draw() {
    if (isOver) return;
    const text = news();
    if (find("class-state").textContent !== text) find("class-state").textContent = text;
    find("class-state").hidden = !text;
    find("back").hidden = !following.isOwn();
    if (state.code) find("class-mode").textContent = following.isOwn() ? "On your own" : "Following";
    find("followed").inert = Boolean(state.is_veiled);
    // A screen reader finds nothing of a page that is inert, so the question takes its place.
    find("asking").setAttribute("role", state.is_veiled ? "main" : "region");
    find("asked").setAttribute("aria-level", state.is_veiled ? 1 : 2);
    document.documentElement.toggleAttribute("data-veiled", Boolean(state.is_veiled));
    document.body.dataset.state = state.is_connected ? (following.page()?.sheet.dataset.state ?? "connecting") : "connecting";
  }

  find("back").addEventListener("click", following.follow);
  new MutationObserver(draw).observe(find("followed"), { subtree: true, attributeFilter: ["data-state"] });
  globalThis.Ogive = { get plots() { return following.page()?.plots; } };
  draw();
}

const { code } = document.body.dataset;
if (code) attend(code);
