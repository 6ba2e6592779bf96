// Brings the page back after a lost connection. The link holds the whole state, so any server can open it again.

function createConnection(page) {
  const RETRY_MS = 1000;
  const LONGEST_WAIT_MS = 20000;

  let failures = history.state?.failures ?? 0; // Loads in a row that got no connection.
  let isUp = false;
  let isLost = false;

  // BokehJS only logs a websocket that fails, and is itself missing if the server stopped just after the page.
  async function open(session) {
    const isLoaded = typeof Bokeh !== "undefined" && Bokeh.Panel && typeof importShim !== "undefined";
    const views = isLoaded ? await Bokeh.embed.embed_items({}, [session]) : [];
    if (!views.length) return restore();
    isUp = true;
    failures = 0;
    if (history.state?.failures) Display.keep({ failures });
  }

  function reload() {
    failures += !isUp;
    Display.keep({ failures });
    location.reload();
  }

  async function restore() {
    if (isLost) return;
    isLost = true;
    Display.keep({});
    page.lose(
      failures < 2
        ? "The connection to the server was lost. Reconnecting…"
        : "The server answers, but its live connection (a websocket) is blocked or refused. Reconnecting…",
    );
    // The waits differ, so that a class does not come back all at once.
    for (let wait = Math.min(RETRY_MS * 2 ** failures, LONGEST_WAIT_MS); ; wait = RETRY_MS) {
      await new Promise((resolve) => setTimeout(resolve, wait * (0.5 + Math.random())));
      const response = await fetch("liveness", { cache: "no-store", signal: AbortSignal.timeout(5000) }).catch(() => null);
      if (response?.ok) return reload();
    }
  }

  // The browser has closed the websocket of a page that it kept for the Back button.
  addEventListener("pageshow", ({ persisted }) => persisted && reload());

  return { open, restore };
}
