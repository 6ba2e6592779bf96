// A click or a sideways drag on a plot with data-point sends that action, with the place as "x:y" in drawing units.

function addPointers(page) {
  for (const plot of page.findAll(".plot[data-point]")) addPointer(page, plot);
}

function addPointer(page, plot) {
  const DRAG_FROM_PX = 6;
  let start = null;
  let last = null; // The place last sent, while a drag is under way.

  function placeOf({ clientX, clientY }) {
    const view = page.plots.viewOf(plot.dataset.plot);
    if (!view) return null;
    const { left, top } = view.el.getBoundingClientRect();
    return `${view.frame.x_scale.invert(clientX - left)}:${view.frame.y_scale.invert(clientY - top)}`;
  }

  function finish(place) {
    if (start && place) page.send("act", plot.dataset.point, place);
    start = last = null;
  }

  plot.addEventListener("pointerdown", (event) => {
    const view = page.plots.viewOf(plot.dataset.plot);
    if (!view || event.clientX - view.el.getBoundingClientRect().left < view.frame.bbox.left - DRAG_FROM_PX) return;
    if (event.isPrimary && event.button === 0 && !event.target.closest("button")) start = event;
  });
  page.listen(document, "pointermove", (event) => {
    if (event.pointerId !== start?.pointerId) return;
    // A finger that moves up or down is scrolling the page.
    const sideways = Math.abs(event.clientX - start.clientX);
    const moved = event.pointerType === "touch" ? sideways : sideways + Math.abs(event.clientY - start.clientY);
    if (!last && moved < DRAG_FROM_PX) return;
    last = placeOf(event);
    if (last) page.send("act", plot.dataset.point, last, true);
  });
  page.listen(document, "pointerup", (event) => finish(start && placeOf(event)));
  page.listen(document, "pointercancel", () => finish(last));
}
