// No link holds a visitor's file. The tab does, so that it outlasts a reload, the Back button and a lost connection.
//
// `history.state.upload` is the content in base 64, a space, and the name. For a large file it is null, and
// `history.state.stored` is that text's key in IndexedDB: a browser may take a large state and yet lose it on a reload.

// Leaves a file for the next Fit page of this tab, and gives the one that was left before.
function handOver(upload) {
  try {
    const before = sessionStorage.getItem("ogive-handed");
    if (upload) sessionStorage.setItem("ogive-handed", upload);
    else sessionStorage.removeItem("ogive-handed");
    return before;
  } catch {
    return null;
  }
}

function addKeeping(page) {
  const LONGEST_IN_HISTORY = 2 ** 19;
  const KEPT_MS = 24 * 3600 * 1000;
  const LOST = "Your file is no longer kept by this browser. Please open it again.";
  const NOT_KEPT = "This browser cannot keep your file, so after a reload you will have to open it again.";

  const resultOf = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  // A key starts with its time, by which old files are deleted.
  async function withFiles(use) {
    const opening = indexedDB.open("ogive", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("uploads");
    const database = await resultOf(opening);
    const transaction = database.transaction("uploads", "readwrite");
    transaction.objectStore("uploads").delete(IDBKeyRange.upperBound([Date.now() - KEPT_MS]));
    const request = use(transaction.objectStore("uploads"));
    await resultOf(transaction).finally(() => database.close());
    return request?.result;
  }

  function warn(text) {
    page.find("#keeping").textContent = text;
  }

  async function keep(upload) {
    hold(upload);
    const earlier = history.state?.stored;
    const stored = upload.length > LONGEST_IN_HISTORY ? [Date.now(), Math.random()] : null;
    // At once, since an older file must not come back in this one's place.
    const isNoted = Display.keep({ upload: stored ? null : upload, stored });
    function write(files) {
      if (earlier) files.delete(earlier);
      if (stored) files.put(upload, stored);
    }
    const isStored = !(stored || earlier) || (await withFiles(write).then(() => true, () => !stored));
    warn(isNoted && isStored ? "" : NOT_KEPT);
  }

  // For a lecturer, who may show the file to the class.
  function hold(text) {
    page.file = text;
    page.tell("filed");
  }

  async function restore() {
    const handed = handOver(null);
    if (handed) {
      page.restoreUpload(handed);
      return keep(handed);
    }
    const { upload, stored } = history.state ?? {};
    const text = upload ?? (stored && (await withFiles((files) => files.get(stored)).catch(() => null)));
    if (text) {
      page.restoreUpload(text);
      hold(text);
    } else if (stored) warn(LOST);
  }

  // On any page, so that an old file goes even if its owner never returns to Fit.
  async function deleteOld() {
    if ((await indexedDB.databases()).some(({ name }) => name === "ogive")) await withFiles(() => null);
  }

  if (page.restoreUpload) {
    page.when("uploaded", keep);
    restore();
  }
  // A frame of another site may be denied its storage.
  deleteOld().catch(() => null);
}
