// What the lecturer's screen shows of a class: the header's button, the panel, the notices and the round.

// `course` is lecturer.js's.
function createProjector(page, course) {
  const [opener, panel, stand, list] = ["#open-class", "#class", "#class-round", "#class-answers"].map(page.find);
  const board = createBoard(page.find("#class-board"), page);
  const isOpen = () => panel.matches(":popover-open");

  let round = 0; // The one on the board.
  let isVeiled = false; // Whether the page has been asked to be.
  let isAlone = false; // Whether the lecturer has put aside a round that cannot be reached.

  function complain(text) {
    for (const each of page.findAll("[data-class-problem]")) each.textContent = text ?? "";
    page.find("#class-complaint").hidden = !text || isOpen() || !stand.hidden;
  }

  // The one element that is marked is the one that can be seen.
  function showCode() {
    const small = opener.querySelector("b");
    const large = isOpen() && panel.querySelector(".code");
    const onBar = !stand.hidden && stand.querySelector(".code");
    small.textContent = course.led?.code ?? "";
    page.find("[data-class-code]")?.removeAttribute("data-class-code");
    if (course.led) (large || onBar || small).dataset.classCode = course.led.code;
  }

  // Until the server has drawn the page without its results, `data-veiling` hides all of it.
  function veil(isWanted) {
    if (isWanted === isVeiled) return;
    isVeiled = isWanted;
    page.root.toggleAttribute("data-veiled", isVeiled);
    page.root.toggleAttribute("data-veiling", isVeiled);
    page.send("act", "veil", isVeiled ? "1" : "0");
  }

  function drawCount() {
    const { members } = course.state;
    page.root.toggleAttribute("data-leading", Boolean(course.led));
    opener.querySelector("span").textContent = course.led ? "Class" : "Start a class";
    opener.querySelector("small").textContent = members === undefined ? "" : `${members} joined`;
    page.find("#class-count").textContent = members === 1 ? "1 has joined" : `${members ?? 0} have joined`;
  }

  function drawRound() {
    const { state } = course;
    const hasRound = Boolean(state.round) && !isAlone;
    const extent = state.is_docked ? "docked" : "whole";
    stand.hidden = !hasRound;
    page.root.dataset.round = hasRound ? extent : "";
    page.find(".top").inert = page.root.dataset.round === "whole";
    if (page.sheet.dataset.state === "reconnecting") return;
    page.find("main").inert = hasRound && (state.is_guessing || !state.is_docked);
  }

  function drawNotices(isCut) {
    const { state, led } = course;
    const hasNotice = Boolean(state.notice) && !isCut;
    page.find("#class-notice").hidden = !hasNotice;
    page.root.toggleAttribute("data-noticed", hasNotice);
    page.find("#class-cut").hidden = !isCut;
    page.find("#class-cut span").textContent = state.is_connected ? "The class’s store cannot be reached. Waiting for it…" : "Reconnecting to the class…";
    page.find("[data-do=alone]").hidden = isAlone || !(state.round || led?.is_veiled);
  }

  function draw() {
    const isCut = course.state.is_connected === false || Boolean(course.state.is_away);
    if (!isCut) isAlone = false;
    drawCount();
    drawRound();
    drawNotices(isCut);
    veil(Boolean(course.led?.is_veiled) && !isAlone);
    showCode();
  }

  function leaveRound() {
    board.clear();
    list.hidePopover();
    complain("");
  }

  function changed(news) {
    if ("round" in news && news.round !== round) {
      round = news.round;
      leaveRound();
    }
    for (const name of ["controls", "notice", "bar"]) {
      if (name in news) showHtml(page.find(`#class-${name}`), news[name]);
    }
    draw();
  }

  function invite(html) {
    showHtml(page.find("#class-invitation"), html);
    showCode();
  }

  // For another class, or for none.
  function reset() {
    round = 0;
    leaveRound();
    for (const name of ["invitation", "controls", "notice", "bar"]) page.find(`#class-${name}`).replaceChildren();
    if (!course.led) panel.hidePopover();
    draw();
  }

  function putRoundAside() {
    isAlone = true;
    draw();
  }

  panel.addEventListener("toggle", () => {
    showCode();
    if (isOpen()) panel.focus();
  });
  page.when("answered", () => page.root.removeAttribute("data-veiling"));
  return { opener, panel, list, board, isOpen, complain, changed, invite, reset, putRoundAside };
}
