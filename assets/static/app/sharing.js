// The dialog with the link and its QR code.

function addSharing(page) {
  const dialog = page.find("#share");

  const answered = () =>
    new Promise((resolve) => {
      page.when("answered", resolve);
      setTimeout(resolve, 1000);
    });

  async function toggle() {
    if (dialog.open) return dialog.close();
    if (!page.isIdle()) await answered();
    const query = new URLSearchParams({ url: location.origin + location.pathname, query: Display.query(), title: document.title });
    const response = await fetch(`share?${query}`).catch(() => null);
    if (!response?.ok) return page.showStatus("The link could not be made into a code. The address bar has it too.");
    page.find("#share-panel").innerHTML = await response.text();
    if (!dialog.open) dialog.showModal();
    dialog.querySelector("[data-copy=link]").focus({ preventScroll: true });
  }

  page.find("#open-share").addEventListener("click", toggle);
  Display.onKey("q", toggle);
}
