// The lecturer's page on a student's screen. At a touch it becomes the student's own, in place, and a button brings it back.

function createFollowing(place, socket, changed) {
  const root = document.documentElement;
  let [page, show, about] = [null, null, null];
  let [query, upload] = ["", null];
  let hear = null; // While the page is the student's own.
  let isDue = true; // Whether the stage has yet to begin afresh.

  function clear() {
    page?.leave();
    place.replaceChildren();
    page = show = about = upload = null;
  }

  function build(welcome) {
    clear();
    document.getElementById("page-style").textContent = welcome.style;
    place.innerHTML = '<div class="sheet"></div>';
    page = createPage(root, place.firstChild);
    page.when("replied", (reply) => {
      query = reply.query;
      document.title = reply.title;
    });
    page.when("uploaded", (text) => (upload = text));
    show = page.follow({ ask: socket.ask, leave }, welcome);
    about = { route: welcome.route, is_veiled: welcome.is_veiled, isFollowed: true };
  }

  function connect() {
    socket.notify({ do: "own", route: about.route, query });
    page.connect({ on: (_, listener) => (hear = listener), send_msg: (text) => socket.notify({ do: "request", text }) });
  }

  function leave() {
    if (socket.state.is_veiled) return false;
    about.isFollowed = false;
    connect();
    changed();
    return true;
  }

  function follow() {
    hear = null;
    isDue = true;
    socket.notify({ do: "follow" });
    changed();
  }

  // On a new connection.
  function resume() {
    if (!hear) return follow();
    connect();
    if (upload) page.restoreUpload(upload);
  }

  const isBuiltFor = ({ route, is_veiled }) => about?.isFollowed && about.route === route && about.is_veiled === is_veiled;

  function staged(reply, pieces) {
    if (hear || (isDue && !reply.welcome)) return;
    const { welcome } = reply;
    if (welcome && !isBuiltFor(welcome)) build(welcome);
    isDue = false;
    show?.(reply, pieces);
    if (welcome) changed();
  }

  // A page that still shows its results goes at once, without waiting for the one that hides them.
  function veil() {
    if (hear) follow();
    if (about && !about.is_veiled) clear();
  }

  // The lecturer has taken back the data that the page shows.
  function withdraw() {
    if (hear || !page) return;
    clear();
    follow();
  }

  // A link within the page changes the page. One to another page leaves the class in its tab.
  place.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([download])");
    const href = link?.getAttribute("href");
    if (href?.startsWith("?")) {
      event.preventDefault();
      page.send("open", "", href.slice(1));
    } else if (link) link.target = "_blank";
  });

  return { follow, resume, staged, veil, withdraw, clear, own: (data) => hear?.(data), isOwn: () => Boolean(hear), page: () => page };
}
