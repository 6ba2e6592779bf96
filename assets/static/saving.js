// The menu behind each plot's button: the picture as SVG or PNG, and the data as CSV.
"use strict";

{
  const menu = document.getElementById("save");
  let plot = null;

  async function csvOf() {
    const text = await Ogive.ask("data", plot.dataset.plot);
    // Without the byte-order mark, Excel garbles μ and χ².
    return text && new Blob(["\ufeff", text], { type: "text/csv" });
  }

  for (const button of document.querySelectorAll(".plot .save")) {
    button.addEventListener("click", () => {
      plot = button.closest(".plot");
      const { left, top } = button.getBoundingClientRect();
      const { clientWidth, clientHeight } = document.documentElement;
      // Above the button, and inside the window.
      menu.style.inset = `auto auto ${clientHeight - Math.max(top, 120)}px ${Math.min(left, clientWidth - 160)}px`;
    });
  }
  menu.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && menu.hidePopover());
  addEventListener("scroll", () => menu.hidePopover());

  menu.addEventListener("click", async ({ target }) => {
    if (!target.value) return;
    menu.hidePopover();
    const subject = document.title.split(" · ")[0].toLowerCase().replace("χ²", "chi-square").replace(/[^\p{L}\d]+/gu, "-");
    const name = `ogive-${subject}-${plot.dataset.plot}.${target.value}`;
    const file = await { svg: Picture.svgOf, png: Picture.pngOf, csv: csvOf }[target.value](plot);
    if (!file) return;
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
}
