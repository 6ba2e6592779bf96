// The browser's half of explorer/page/wire.py: sends what the visitor does, and shows the replies.

// The content and the pieces of a Parcel, which is in explorer/plotting/packing.py.
function openParcel(data) {
  const buffer = ArrayBuffer.isView(data) ? data.buffer.slice(data.byteOffset, data.byteOffset + data.byteLength) : data;
  const lengths = new DataView(buffer);
  const count = lengths.getUint32(0, true);
  let start = 4 + 4 * count;
  const parts = Array.from({ length: count }, (_, index) => buffer.slice(start, (start += lengths.getUint32(4 + 4 * index, true))));
  return [JSON.parse(new TextDecoder().decode(parts[0])), parts.slice(1)];
}

function createWire(page) {
  const MOST_ITEMS = 50; // In one request, as in wire.py.
  const GREET_AGAIN_MS = 2000; // In a notebook a page may be there before its kernel's connection.
  const browser = Math.random().toString(36).slice(2, 10); // Several may show the same component.
  const lines = new Map(); // Of each slot, since a reply may hold only those that changed.
  const questions = new Map();
  const early = new Map(); // Messages by number, until those before them have come.
  let model = null;
  let queue = [];
  let live = false; // Whether the last thing queued was part of a drag.
  let [sent, received, asked, due] = [0, 0, 0, 0];
  let isWelcome = false;
  let isBusy = true; // Whether the server has something that it has not shown yet.
  let isLost = false;
  let followed = null; // The class's stage, while the frames come from there.

  function send(kind, key, value, dragging = false) {
    if (followed && !followed.leave()) return;
    const last = queue.at(-1);
    if (last && (live || kind === "slide" || key === "zoom") && last[0] === kind && last[1] === key) queue.pop();
    queue.push([kind, key, value]);
    live = dragging;
    flush();
  }

  // For what is not sent unasked: a plot's "data" or "readout", or a "file". Null if there is none.
  function ask(question, subject) {
    if (followed) return followed.ask(question, subject);
    return new Promise((resolve) => {
      questions.set(`${browser}${++asked}`, resolve);
      queue.push(["ask", `${browser}${asked}`, [question, subject]]);
      flush();
    });
  }

  const post = (items) => model.send_msg(JSON.stringify({ browser, id: ++sent, live, items }));
  const isIdle = () => isWelcome && !isBusy && received === sent && !queue.length;

  function flush() {
    if (isWelcome && queue.length && received === sent) {
      // A piece of a file fills its request.
      const ends = queue.findIndex(([kind]) => kind === "piece") + 1;
      post(queue.splice(0, Math.min(ends || MOST_ITEMS, MOST_ITEMS)));
    }
    page.sheet.dataset.state = isLost ? "reconnecting" : !isWelcome ? "connecting" : isIdle() && !page.plots.isBusy() ? "idle" : "busy";
  }

  function showStatus(text) {
    const status = page.find("#status");
    status.hidden = !text;
    if (status.textContent !== (text ?? "")) status.textContent = text ?? "";
  }

  function showSlot(name, change) {
    lines.set(name, typeof change === "string" ? change.split("\n") : Object.assign(lines.get(name), change));
    const fresh = document.createElement("template");
    fresh.innerHTML = lines.get(name).join("\n");
    morphChildren(page.find(`[data-slot="${name}"]`), fresh.content);
  }

  function receive(reply, pieces) {
    for (const [name, piece] of Object.entries(reply.drawings ?? {})) page.plots.show(name, ...openParcel(pieces[piece]));
    if (!reply.received) return;
    received = reply.received[browser] ?? received;
    isBusy = Boolean(reply.busy);
    showStatus(reply.failure);
    page.sheet.toggleAttribute("data-working", Boolean(reply.working));
    page.find("#working").hidden = !reply.working;
    for (const [name, change] of Object.entries(reply.slots ?? {})) showSlot(name, change);
    for (const [name, text] of Object.entries(reply.descriptions ?? {})) page.find(`#described-${name}`).textContent = text;
    for (const [key, answer] of Object.entries(reply.answers)) {
      questions.get(key)?.(answer?.piece === undefined ? answer : pieces[answer.piece]);
      questions.delete(key);
    }
    if (reply.slots) page.tell("replied", reply);
    if (isIdle()) page.tell("answered");
    flush();
  }

  // Without `build`, the layout is there already. What was in flight on an earlier connection is given up.
  function connect(connection, build) {
    [model, followed, isWelcome] = [connection, null, false];
    early.clear();
    model.on("msg:custom", (data) => {
      const [reply, pieces] = openParcel(data);
      if (!isWelcome && reply.welcome && browser in reply.received) {
        [isWelcome, due] = [true, reply.number];
        page.plots.declare(reply.welcome);
        build?.(reply.welcome);
      }
      early.set(reply.number, [reply, pieces]);
      for (let next; isWelcome && (next = early.get(due)); receive(...next)) early.delete(due++);
    });
    const greet = () => isWelcome || post([["hello", build ? "build" : "adopt", ""]]);
    const again = build && setInterval(greet, GREET_AGAIN_MS);
    page.onLeaving(() => clearInterval(again));
    greet();
  }

  // Builds the page that a stage has sent, and gives the function that shows its frames.
  // The stage answers `ask`. Its `leave` is called at a touch, and connects the page if it may go its own way.
  function follow(stage, welcome) {
    [followed, isWelcome] = [stage, true];
    page.root.dataset.page = welcome.name;
    page.sheet.innerHTML = welcome.layout;
    page.plots.declare(welcome);
    equip(page);
    return (reply, pieces) => {
      live = reply.is_live;
      receive({ ...reply, received: {}, answers: {} }, pieces);
    };
  }

  function lose(reason) {
    isLost = true;
    page.find("main").inert = true;
    showStatus(reason);
    flush();
  }

  flush();
  return { send, ask, connect, follow, lose, flush, isIdle, showStatus, isLive: () => live };
}
