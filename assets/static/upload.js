// Sends a chosen, dropped or pasted file to the fit page, through the same connection as everything else.
"use strict";

{
  const chooser = document.getElementById("file");
  let unread = null; // What was sent last, until the server has read it.

  function upload(blob, name) {
    if (blob.size > Number(chooser.dataset.largest)) return Ogive.send("act", "too_large", name);
    const reader = new FileReader();
    reader.onload = () => {
      unread = `${reader.result.split(",")[1] ?? ""} ${name}`;
      Ogive.send("act", "upload", unread);
    };
    reader.readAsDataURL(new Blob([blob]));
  }

  // No link holds the data. The tab's history does, so that it outlasts a reload, the Back button and a lost connection.
  document.addEventListener("answered", () => {
    const isRead = document.querySelector("#refusal:empty") && document.querySelector("#read:not(:empty)");
    if (!unread || !isRead || document.querySelector("[aria-busy]")) return;
    const upload = unread;
    unread = null;
    try {
      history.replaceState({ ...history.state, upload }, "");
    } catch {
      // Too large for this browser's history. An older file must not come back in its place.
      history.replaceState({ ...history.state, upload: null }, "");
    }
  });
  if (history.state?.upload) Ogive.send("act", "restore", history.state.upload);

  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (file) upload(file, file.name);
    // Or choosing the same file again, after mending it, would be no change.
    chooser.value = "";
  });
  document.getElementById("choose-file").addEventListener("click", () => chooser.click());
  document.getElementById("read-pasted").addEventListener("click", () => {
    // The byte-order mark says that it is UTF-8, so that the encoding is not guessed.
    upload(new Blob(["\ufeff", document.getElementById("pasted").value]), "the pasted text");
  });
  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    upload(file, file.name);
  });
}
