// Tells the class where the lecturer is. Each tab of the lecturer's browser leads while it is the one in view.

// `course` is lecturer.js's.
function createLeading(page, course, complain) {
  let query = null; // Of what the page shows.
  let fileKey = page.file ? keyOf(page.file) : ""; // A tab may open with a file.
  let told = null;
  let isTelling = false;

  function place() {
    const isOwnData = new URLSearchParams(query).get("data") === "own";
    return { route: page.root.dataset.route, query, is_live: page.isLive(), file: isOwnData ? fileKey : "" };
  }

  // One at a time, and then the latest.
  async function tell() {
    const text = JSON.stringify(place());
    const isUp = course.state.is_connected && !course.state.is_away;
    if (isTelling || query === null || text === told || !isUp || document.hidden) return;
    told = text;
    isTelling = true;
    const { error, is_passing } = await course.socket.request({ do: "move", ...place() });
    isTelling = false;
    if (error && !is_passing) complain(error);
    tell();
  }

  function takeLead() {
    told = null;
    tell();
  }

  // It only has to tell one of this lecturer's files from another.
  function keyOf(text) {
    let hash = 0;
    for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
    return `${text.length} ${hash}`;
  }

  page.when("replied", (reply) => {
    query = reply.query;
    tell();
  });
  page.when("filed", () => {
    fileKey = keyOf(page.file);
    tell();
  });
  for (const name of ["visibilitychange", "focus"]) addEventListener(name, takeLead);
  return { place, takeLead };
}
