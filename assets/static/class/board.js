// A round on the projector: a page of its own, in a shadow root, so that its style and ids stay apart from the lecturer's.

function createBoard(host, outer) {
  const shadow = host.attachShadow({ mode: "open" });
  let [board, show] = [null, null];

  function restyle() {
    if (!board) return;
    board.root.dataset.theme = outer.root.dataset.theme;
    board.sheet.style = `--screen: ${host.clientHeight}px; min-height: ${host.clientHeight}px`;
    board.tell("restyled");
  }

  function clear() {
    board?.leave();
    shadow.replaceChildren();
    board = show = null;
  }

  function staged(reply, pieces, ask) {
    if (reply.welcome) {
      clear();
      shadow.innerHTML = '<style></style><div class="ogive" data-guest data-present data-lean><div class="sheet"></div></div>';
      shadow.firstChild.textContent = reply.welcome.style;
      board = createPage(shadow.lastChild, shadow.lastChild.firstChild);
      restyle();
      show = board.follow({ ask, leave: () => false }, reply.welcome);
    }
    show?.(reply, pieces);
  }

  outer.when("restyled", restyle);
  new ResizeObserver(restyle).observe(host);
  return { staged, clear };
}
