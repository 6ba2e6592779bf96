// A round on a student's screen. A press is kept in the browser until the server has stored it, and sent again if need be.

function createAnswering(card, socket, seat) {
  const RETRY_MS = 1000;
  const { state } = socket;
  const [form, problem, receipt, progress] = ["form", ".problem", ".receipt", ".progress"].map((each) => card.querySelector(each));
  let shown = ""; // The round and the attempt whose form is on the card.
  let isSending = false;
  let timer = null;

  function draw() {
    const subject = `${state.round} ${state.attempt}`;
    card.hidden = !state.round;
    if (state.round && subject !== shown) {
      card.dataset.activity = state.activity;
      card.querySelector("#asked").textContent = state.title;
      form.innerHTML = state.form;
      problem.textContent = "";
      scrollTo(0, 0);
    }
    shown = subject;
    card.toggleAttribute("data-closed", !state.is_open);
    for (const control of form.elements) control.disabled = !state.is_open;
    progress.textContent = progressText();
    progress.toggleAttribute("data-counted", Boolean(state.has_answered) && !seat.get().unsent);
  }

  function progressText() {
    if (seat.get().unsent) return isSending ? "Sending…" : "Not sent yet. It will go by itself when the connection is back.";
    if (!state.is_open) return state.has_answered ? "This round is closed. Your answer counts." : "This round is closed.";
    return state.has_answered ? "Your answer counts. You can change it until the round closes." : "";
  }

  async function send() {
    clearTimeout(timer);
    const { unsent } = seat.get();
    if (!unsent || isSending) return;
    if (state.is_connected && !state.is_away) {
      isSending = true;
      draw();
      const { error, is_passing } = await socket.request({ do: "answer", ...unsent });
      isSending = false;
      if (!is_passing && seat.get().unsent?.press === unsent.press) seat.set({ unsent: null });
      problem.textContent = is_passing ? "" : (error ?? "");
      // Under many dice, the outcome is below the screen's edge.
      requestAnimationFrame(() => (problem.textContent ? problem : progress).scrollIntoView({ block: "nearest" }));
    }
    timer = setTimeout(send, seat.get().unsent?.press === unsent.press ? RETRY_MS : 0);
    draw();
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const given = [...new FormData(form, event.submitter)];
    seat.set({ unsent: { round: state.round, attempt: state.attempt, press: randomText(), form: given } });
    // The keyboard would cover the receipt.
    if (document.activeElement?.type === "text" && matchMedia("(pointer: coarse)").matches) document.activeElement.blur();
    send();
  });

  function changed(news) {
    if ("is_open" in news) problem.textContent = "";
    if ("receipt" in news) {
      showHtml(receipt, news.receipt);
      showMinus(receipt);
    }
    draw();
    if ("is_away" in news) send();
  }

  return { changed };
}
