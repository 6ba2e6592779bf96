// The dialog with the link and its QR code, and every button that copies something.
"use strict";

{
  const dialog = document.getElementById("share");

  async function toggle() {
    if (dialog.open) return dialog.close();
    const panel = await Ogive.ask("share", location.origin + location.pathname);
    if (!panel) return;
    document.getElementById("share-panel").innerHTML = panel;
    dialog.showModal();
    dialog.querySelector("[data-copy=link]").focus({ preventScroll: true });
  }

  // The clipboard's own interface needs HTTPS, which a classroom server may lack, and a frame may be denied it.
  async function copy(source, button) {
    getSelection().selectAllChildren(source);
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(source.textContent);
    } catch {
      isCopied = document.execCommand("copy");
    }
    button.dataset.label ??= button.textContent;
    button.textContent = isCopied ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (button.textContent = button.dataset.label ?? button.textContent), 1500);
  }

  document.getElementById("open-share").addEventListener("click", toggle);
  Display.onKey("q", toggle);
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-copy]");
    if (button) copy(document.getElementById(button.dataset.copy), button);
  });
}
