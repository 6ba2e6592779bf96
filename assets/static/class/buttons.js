// The lecturer's buttons. Each has a `data-do`, which goes to explorer/classroom/lecturer.py unless it is dealt with here.

// `course` is lecturer.js's. Gives a function to call when the buttons have been drawn afresh.
function addClassButtons(page, course, projector, place) {
  const PIECE = 200000; // Characters, within the server's limit on a message.
  const SURE_MS = 4000;
  const { panel, list } = projector;

  let doubted = null; // The command whose button waits for a second press.
  let doubtTimer = null;

  const request = (message) => course.socket.request({ round: course.state.round, ...message });
  const plainly = (button) => request({ do: button.dataset.do, value: button.value });

  function closingPanel(reply) {
    if (!reply.error) panel.hidePopover();
    return reply;
  }

  function ask({ value }) {
    const controls = [...panel.querySelectorAll(`[data-options="${value}"] [name], [name=hidden]`)];
    const given = controls.filter((each) => each.checked || !["checkbox", "radio"].includes(each.type));
    const form = given.map((each) => [each.name, each.value]);
    return request({ do: "ask", value, form, ...place(), query: place().query ?? Display.query() });
  }

  async function showData() {
    // The lecturer may open another file while this one is on its way.
    const shown = place();
    const text = shown.file ? page.file : "";
    for (let start = 0; start === 0 || start < text.length; start += PIECE) {
      const reply = await request({ do: "piece", start, text: text.slice(start, start + PIECE) });
      if (reply.error) return reply;
    }
    return request({ do: "data", ...shown });
  }

  async function save() {
    const { file, error } = await request({ do: "table" });
    if (file) saveFile(new Blob([file.text], { type: file.media_type }), file.name);
    return { error };
  }

  async function openInFit() {
    const { file, query, error } = await request({ do: "table" });
    if (error) return { error };
    const reply = await request({ do: "bring", value: 0 });
    if (reply.error) return reply;
    const bytes = Array.from(new TextEncoder().encode(file.text), (byte) => String.fromCharCode(byte));
    handOver(`${btoa(bytes.join(""))} ${file.name}`);
    // By way of a link, which keeps the modes.
    const link = document.body.appendChild(document.createElement("a"));
    link.href = `fit?${query}`;
    link.click();
    return reply;
  }

  async function listAnswers() {
    const reply = await request({ do: "answers" });
    if (reply.error) return reply;
    showHtml(list.lastElementChild, reply.html);
    list.togglePopover(true);
    return reply;
  }

  async function remove(button) {
    const reply = await plainly(button);
    return reply.error ? reply : listAnswers();
  }

  function goAlone() {
    projector.putRoundAside();
    return {};
  }

  const closing = (button) => plainly(button).then(closingPanel);
  const BUTTONS = {
    ask: (button) => ask(button).then(closingPanel),
    bring: closing,
    veil: closing,
    call: closing,
    data: showData,
    answers: listAnswers,
    remove,
    save,
    fit: openInFit,
    alone: goAlone,
    dismiss: () => ({}),
  };

  // What cannot be undone takes a second press. Each answer that comes in redraws the button, so it cannot keep the count.
  function showDoubt() {
    for (const button of page.findAll("[data-sure]")) {
      const isDoubted = button.dataset.do === doubted;
      const label = isDoubted ? button.dataset.sure : button.dataset.label;
      button.toggleAttribute("data-asked", isDoubted);
      if (button.textContent !== label) button.textContent = label;
    }
  }

  function doubt(command) {
    doubted = command;
    clearTimeout(doubtTimer);
    if (command) doubtTimer = setTimeout(doubt, SURE_MS, null);
    showDoubt();
  }

  page.sheet.addEventListener("click", async ({ target, detail: clicks }) => {
    const button = target.closest("button[data-do]");
    // The second half of a double click would confirm the first, or press the button that has taken its place.
    if (!button || clicks > 1) return;
    const command = button.dataset.do;
    if (button.dataset.sure && doubted !== command) return doubt(command);
    doubt(null);
    button.closest("#class-more")?.hidePopover();
    const { error } = await (BUTTONS[command] ?? plainly)(button);
    // Ending a class cuts off the reply.
    if (course.led || !error) projector.complain(error);
  });

  return showDoubt;
}
