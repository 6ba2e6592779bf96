// Sends a chosen, dropped or pasted file to the fit page, through the same connection as everything else.
"use strict";

{
  const chooser = document.getElementById("file");

  function upload(blob, name) {
    if (blob.size > Number(chooser.dataset.largest)) return Ogive.send("act", "too_large", name);
    const reader = new FileReader();
    reader.onload = () => {
      const message = `${reader.result.split(",")[1] ?? ""} ${name}`;
      Connection.carry(message);
      Ogive.send("act", "upload", message);
    };
    reader.readAsDataURL(new Blob([blob]));
  }

  if (Connection.carried) Ogive.send("act", "restore", Connection.carried);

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
