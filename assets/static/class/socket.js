// The websocket of a live class, which comes back by itself. explorer/classroom/role.py is the server's end.

const randomText = () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

// `end` has `greet`, which is called on each new connection, and `changed`, `staged`, and for a student `own` and `refused`.
function createClassSocket(end) {
  const [RETRY_MS, LONGEST_RETRY_MS] = [400, 4000];
  const [PING_EVERY_MS, PING_PATIENCE_MS, WAKING_PATIENCE_MS] = [15000, 10000, 3000];
  const [STAGED] = new TextEncoder().encode("S"); // As in stage.py.
  const LOST = { error: "The connection to the class was lost.", is_passing: true };

  const state = {}; // What the server has told, with `is_connected`.
  const waiting = new Map();
  const closing = new AbortController();
  let socket = null;
  let [asked, failures, heard] = [0, 0, 0];
  let timer = null;
  let inOrder = Promise.resolve(); // Inflating takes a moment, and nothing may overtake it.

  const isOpen = () => socket?.readyState === WebSocket.OPEN;
  const notify = (message) => isOpen() && socket.send(JSON.stringify(message));

  function inTurn(act) {
    inOrder = inOrder.then(act).catch(reportError);
  }

  function request(message) {
    if (!isOpen()) return Promise.resolve(LOST);
    notify({ ...message, id: ++asked });
    return new Promise((resolve) => waiting.set(asked, resolve));
  }

  function update(news) {
    Object.assign(state, news);
    end.changed(news);
  }

  async function receive(from, data) {
    if (from !== socket) return;
    if (typeof data === "string") receiveText(JSON.parse(data));
    else if (new Uint8Array(data)[0] === STAGED) await receiveStaged(from, data.slice(1));
    else end.own(data.slice(1));
  }

  async function receiveStaged(from, compressed) {
    const inflating = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
    const [reply, pieces] = openParcel(await new Response(inflating).arrayBuffer());
    if (from !== socket) return;
    end.staged(reply, pieces);
    // Once it is painted, so that a slow phone is sent less. A hidden tab paints nothing, and then gets the latest.
    requestAnimationFrame(() => from === socket && notify({ do: "seen", picture: reply.picture }));
  }

  function receiveText(message) {
    if (message.state) {
      failures = 0;
      update({ ...message.state, is_connected: true });
    }
    if (message.is_waiting) update({ is_away: true, is_connected: true });
    if (message.refusal) end.refused?.(message.refusal);
    waiting.get(message.re)?.(message);
    waiting.delete(message.re);
  }

  function drop() {
    clearTimeout(timer);
    const old = socket;
    socket = null;
    old?.close();
    for (const resolve of waiting.values()) resolve(LOST);
    waiting.clear();
  }

  // The waits differ, so that a class does not come back all at once.
  function retry() {
    drop();
    if (closing.signal.aborted) return;
    timer = setTimeout(connect, Math.min(RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS) * (0.5 + Math.random()));
    update({ is_connected: false });
  }

  function connect() {
    drop();
    const own = new WebSocket(new URL("class", location).href.replace(/^http/, "ws"));
    socket = own;
    own.binaryType = "arraybuffer";
    own.onopen = () => own === socket && end.greet();
    own.onmessage = ({ data }) => {
      heard += 1;
      inTurn(() => receive(own, data));
    };
    own.onclose = () => inTurn(() => own === socket && retry());
  }

  // After a sleep, or a change of network, a socket may be dead without knowing it.
  function check(patience) {
    if (!socket) return connect();
    const [own, before] = [socket, heard];
    request({ do: "ping" });
    setTimeout(() => own === socket && heard === before && retry(), patience);
  }

  async function ask(question, plot) {
    const { bytes, text } = await request({ do: "plot", question, plot });
    return bytes ? Uint8Array.from(atob(bytes), (each) => each.charCodeAt(0)).buffer : (text ?? null);
  }

  function close() {
    closing.abort();
    clearInterval(pulse);
    drop();
  }

  const pulse = setInterval(() => check(PING_PATIENCE_MS), PING_EVERY_MS);
  for (const name of ["visibilitychange", "online", "pageshow"]) {
    addEventListener(name, () => document.hidden || check(WAKING_PATIENCE_MS), { signal: closing.signal });
  }
  connect();
  return { state, request, notify, ask, restart: retry, close };
}

function showHtml(element, html) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  morphChildren(element, fresh.content);
}
