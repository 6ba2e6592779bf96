// Every button that copies the text of the element that its data-copy names.

function addCopying(page) {
  addMinus(page);

  // The clipboard's own interface needs HTTPS, which a classroom server may lack, and a frame may be denied it.
  async function copy(source, button) {
    hyphensForNow(source);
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

  page.sheet.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-copy]");
    if (button) copy(page.find(`#${button.dataset.copy}`), button);
  });
}
