// The menu behind each plot's button: the picture as SVG or PNG, and the data as CSV.

function saveFile(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function addSaving(page) {
  const menu = page.find("#save");
  const picture = createPicture(page);
  let plot = null;
  let title = "";

  async function csvOf() {
    const text = await page.ask("data", plot.dataset.plot);
    // Without the byte-order mark, Excel garbles μ and χ².
    return text && new Blob(["\ufeff", text], { type: "text/csv" });
  }

  page.when("replied", (reply) => (title = reply.title));

  for (const button of page.findAll(".plot .save")) {
    button.addEventListener("click", () => {
      plot = button.closest(".plot");
      const { left, top } = button.getBoundingClientRect();
      const { clientWidth, clientHeight } = document.documentElement;
      // Above the button, and inside the window.
      menu.style.inset = `auto auto ${clientHeight - Math.max(top, 120)}px ${Math.min(left, clientWidth - 160)}px`;
    });
  }

  menu.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && menu.hidePopover());
  page.listen(window, "scroll", () => menu.hidePopover?.());

  menu.addEventListener("click", async ({ target }) => {
    if (!target.value) return;
    menu.hidePopover();
    const subject = title.split(" · ")[0].toLowerCase().replace("χ²", "chi-square").replace(/[^\p{L}\d]+/gu, "-");
    const name = `ogive-${subject}-${plot.dataset.plot}.${target.value}`;
    const file = await { svg: picture.svgOf, png: picture.pngOf, csv: csvOf }[target.value](plot);
    if (file) saveFile(file, name);
  });
}
