// Sends a chosen, dropped or pasted file to the fit page, through the same connection as everything else.

EXTRAS.fit = (page) => {
  const PIECE = 240000; // Characters of base 64, within the server's limit on a message.
  const chooser = page.find("#file");
  let unread = null; // What was sent last, until the server has read it.

  // From the content in base 64, a space, and the name.
  function transmit(kind, text) {
    const space = text.indexOf(" ");
    for (let start = 0; start === 0 || start < space; start += PIECE) {
      page.send("piece", (start * 3) / 4, text.slice(start, Math.min(start + PIECE, space)));
    }
    page.send(kind, text.slice(space + 1), "");
  }

  function upload(blob, name) {
    if (blob.size > Number(chooser.dataset.largest)) return page.send("act", "too_large", name);
    const reader = new FileReader();
    reader.onload = () => transmit("upload", (unread = `${reader.result.split(",")[1] ?? ""} ${name}`));
    reader.readAsDataURL(new Blob([blob]));
  }

  page.restoreUpload = (text) => transmit("restore", text);

  page.when("answered", () => {
    const isRead = page.find("#refusal:empty") && page.find("#read:not(:empty, [data-outdated])");
    if (!unread || !isRead) return;
    page.tell("uploaded", unread);
    unread = null;
  });

  chooser.addEventListener("change", () => {
    const [file] = chooser.files;
    if (file) upload(file, file.name);
    // Or choosing the same file again, after mending it, would be no change.
    chooser.value = "";
  });

  page.find("#choose-file").addEventListener("click", () => chooser.click());

  page.find("#read-pasted").addEventListener("click", () => {
    // The byte-order mark says that it is UTF-8, so that the encoding is not guessed.
    upload(new Blob(["\ufeff", page.find("#pasted").value]), "the pasted text");
  });

  page.sheet.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  page.sheet.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    upload(file, file.name);
  });
};
