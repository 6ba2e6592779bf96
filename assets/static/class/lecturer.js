// The lecturer's end of a live class: starts it, keeps its socket, and ends it.

function addLecturer(page) {
  // What leading.js, projector.js and buttons.js read. Only this file writes it.
  const course = {
    led: null, // The code, the secret, and whether results are hidden. All tabs share it through localStorage.
    socket: null,
    state: {}, // What the server has told.
  };
  const projector = createProjector(page, course);
  const leading = createLeading(page, course, projector.complain);
  const redrawButtons = addClassButtons(page, course, projector, leading.place);
  const { opener, panel } = projector;
  let unknown = 0; // Greetings in a row at which the server knew of no such class.

  function changed(news) {
    if (news.has_ended) return finish(projector.isOpen() ? "" : "The class has ended.");
    if ("is_veiled" in news) {
      course.led = { ...course.led, is_veiled: news.is_veiled };
      // Not if another tab has just ended this class, or started another.
      if (isStored()) Display.store(Display.LED, course.led);
    }
    projector.changed(news);
    redrawButtons();
    if ("is_away" in news) leading.takeLead();
  }

  async function greet() {
    const { socket, led, state } = course;
    const url = new URL("join", location).href;
    const { html, error, is_unknown } = await socket.request({ do: "lead", code: led.code, secret: led.secret, url });
    if (socket !== course.socket) return;
    if (html) {
      unknown = 0;
      projector.invite(html);
    } else if (is_unknown) {
      unknown += 1;
      // Another worker may be about to put back a class that the store has lost.
      if (unknown > (state.code ? 4 : 1)) finish("Your class is over: it was ended, or was unused for a day.");
    } else if (state.is_connected) projector.complain(error);
  }

  const staged = (reply, pieces) => projector.board.staged(reply, pieces, course.socket.ask);
  const isStored = () => Display.stored(Display.LED)?.code === course.led?.code;

  // Null is for no class.
  function lead(led) {
    course.socket?.close();
    course.led = led;
    course.socket = led && createClassSocket({ greet, changed, staged });
    course.state = course.socket?.state ?? {};
    unknown = 0;
    projector.reset();
  }

  function finish(reason) {
    if (isStored()) Display.store(Display.LED, null);
    lead(null);
    projector.complain(reason);
  }

  // On a socket of its own, which is not tried again.
  async function askForClass() {
    let socket;
    const reply = await new Promise((resolve) => {
      socket = createClassSocket({
        greet: () => socket.request({ do: "start" }).then(resolve),
        changed: (news) => news.is_connected === false && resolve({ error: "The server takes no connection for a class just now." }),
      });
    });
    socket.close();
    return reply;
  }

  async function start() {
    opener.disabled = true;
    const { code, secret, error } = await askForClass();
    opener.disabled = false;
    if (error) return projector.complain(error);
    Display.store(Display.LED, { code, secret });
    lead({ code, secret });
    panel.showPopover();
  }

  // A press on the opener has already closed an open panel, by being outside it.
  let wasOpen = false;
  opener.addEventListener("pointerdown", () => (wasOpen = projector.isOpen()));
  opener.addEventListener("click", () => {
    if (!course.led) start();
    else if (!wasOpen) panel.togglePopover();
    wasOpen = false;
  });

  function leadStored() {
    if (!isStored()) lead(Display.stored(Display.LED));
  }
  addEventListener("storage", ({ key }) => key === Display.LED && leadStored());
  leadStored();
}
