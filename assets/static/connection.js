// Brings the page back after a lost connection. The link holds the whole state, so any server can open it again.
"use strict";

const Connection = (() => {
  const RETRY_MS = 1000;
  const LONGEST_WAIT_MS = 20000;

  // What the last load of this page left in its entry of the history, just before it reloaded.
  const left = history.state ?? {};
  let carried = left.carried ?? null;
  let failures = left.failures ?? 0;
  let isUp = false;
  let isLost = false;

  function showStatus(text) {
    const status = document.getElementById("status");
    status.hidden = !text;
    status.textContent = text ?? "";
  }

  function established() {
    isUp = true;
    failures = 0;
    history.replaceState(null, "");
  }

  function reload() {
    try {
      history.replaceState({ carried, failures: failures + !isUp }, "");
    } finally {
      location.reload();
    }
  }

  async function restore() {
    if (isLost) return;
    isLost = true;
    Display.writeUrl();
    document.body.dataset.state = "reconnecting";
    document.querySelector("main").inert = true;
    showStatus(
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

  // This is all that BokehJS does about a websocket that fails before the page is ready.
  addEventListener("unhandledrejection", ({ reason }) => !isUp && /websocket|disconnected/i.test(reason) && restore());
  // The server was stopped between the page and its scripts.
  addEventListener("load", () => typeof Bokeh === "undefined" && restore());
  // The browser has closed the websocket of a page that it kept for the Back button.
  addEventListener("pageshow", ({ persisted }) => persisted && reload());

  // `carry` takes the one thing that no link holds, the visitor's own data, across the reload.
  return { carried, carry: (data) => (carried = data), established, isLost: () => isLost, restore, showStatus };
})();
