// Shows the drawings of explorer/plotting/packing.py in their Bokeh figures, in the stylesheet's colours and scale.

function createPlots(page) {
  const LEFT_MARGIN = 66; // The same on every plot, so that stacked plots line up.
  const RIGHT_MARGIN = 18;
  const FONT = "system-ui, sans-serif";
  const SCALED = ["width", "size", "dx", "dy"];

  const STEPS = 2 ** 14; // As in packing.py.
  let declared = {};
  const shown = new Map(); // By name: the view, its last drawing, and the axes and tooltip that it has been given.
  let embedding = 0;
  let look = {};

  // A custom property of the page. A canvas cannot refer to them itself.
  const token = (name) => (look[name] ??= getComputedStyle(page.sheet).getPropertyValue(`--${name}`).trim());
  const scaled = (pixels) => Math.round(pixels * token("type-scale"));
  const type = (pixels) => `${scaled(pixels)}px`;

  function outline(number, pieces, { start, end }) {
    const steps = number < 0 ? new Float32Array(pieces[~number]) : new Int16Array(pieces[number]);
    const places = new Float64Array(steps.length);
    for (let i = 0; i < places.length; i++) {
      places[i] = number >= 0 && steps[i] === -32768 ? NaN : start + (0.5 + steps[i] / STEPS) * (end - start);
    }
    return places;
  }

  function column(key, values, drawing) {
    if (key === "x" || key === "y") return new Float64Array(drawing.pieces[values]);
    if (key === "xs" || key === "ys") return values.map((number) => outline(number, drawing.pieces, drawing[key[0]]));
    if (key === "color") return values.map(token);
    if (key === "dash") return values.map((dash) => dash.map((length) => Math.round(length * token("pen-scale"))));
    const scale = token(key === "width" ? "pen-scale" : "type-scale");
    return SCALED.includes(key) ? values.map((value) => value * scale) : values;
  }

  // A label may come from a visitor's file, and Bokeh would typeset what stands between dollar signs or brackets.
  const plain = (text) => text.replace(/([$\\])(?=[$[(])/g, "$1\u200b");

  function showAxis(axis, range, { start, end, label, at, text }, bare) {
    range.setv({ start, end });
    axis?.ticker.setv({ ticks: at });
    axis?.setv(
      {
        visible: !bare,
        axis_label: plain(label),
        major_label_overrides: new Map(at.map((place, index) => [place, plain(text[index])])),
        major_label_text_font: FONT,
        axis_label_text_font: FONT,
        major_label_text_font_size: type(13),
        major_label_text_color: token("quiet"),
        axis_label_text_font_size: type(14),
        axis_label_text_color: token("ink"),
        axis_line_color: token("edge"),
        major_tick_line_color: token("edge"),
      },
    );
  }

  // Setting these makes Bokeh lay the figure out again, so it is done only when they change.
  function showFrame(figure, { x, y, bare }) {
    showAxis(figure.below[0], figure.x_range, x, bare);
    showAxis(figure.left[0], figure.y_range, y, bare);
    figure.center[0].setv({ visible: !bare, grid_line_color: token("rule") });
    figure.renderers[3].glyph.setv({ text_font_size: { value: type(13) } });
    figure.setv({
      min_border_left: scaled(bare ? RIGHT_MARGIN : LEFT_MARGIN),
      min_border_right: scaled(RIGHT_MARGIN),
    });
  }

  // Styled in place, since the stylesheet does not reach into Bokeh's elements.
  function showTooltip(figure, { tooltip, columns }) {
    const table = document.createElement("div");
    table.style = `display: grid; grid: auto / auto auto; gap: 1px 10px; font-size: ${type(13)}`;
    for (const [label, field] of tooltip) {
      table.append(Object.assign(document.createElement("span"), { textContent: label, style: "opacity: 0.8" }));
      table.append(Object.assign(document.createElement("span"), { textContent: field, style: "text-align: right" }));
    }
    const format = new Bokeh.Models.CustomJSHover({
      args: { readout, source: figure.renderers[4].data_source },
      code: "return readout(value, format, source.data.digits?.[special_vars.index])",
    });
    const formatters = Object.fromEntries(Object.keys(columns).map((key) => [`@${key}`, format]));
    figure.toolbar.tools[0].setv({ tooltips: table.outerHTML, formatters });
  }

  const isNew = (plot, part, ...values) => plot[part] !== (plot[part] = JSON.stringify(values));

  function fill(renderer, columns, unpack) {
    const data = Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, unpack(key, values)]));
    renderer.data_source.setv({ data }, { check_eq: false });
  }

  function paint(name) {
    const plot = shown.get(name);
    if (!plot.view) return;
    const [figure, drawing] = [plot.view.model, plot.drawing];
    if (isNew(plot, "frame", drawing.x, drawing.y, drawing.bare)) showFrame(figure, drawing);
    drawing.layers.forEach((layer, index) => {
      const renderer = figure.renderers[index];
      if (layer.color.length || renderer.data_source.length) fill(renderer, layer, (key, values) => column(key, values, drawing));
    });
    // A tooltip must never show the last drawing's numbers.
    if (plot.readFor && figure.renderers[4].data_source.length) figure.renderers[4].data_source.clear();
    plot.readFor = null;
  }

  // A tooltip's numbers are fetched only while the pointer is on the plot, and at rest.
  async function fetchReadout(name) {
    const plot = shown.get(name);
    const { drawing, view } = plot;
    if (!plot.isPointedAt || plot.readFor === drawing || !view.model.renderers[4] || page.isLive() || !page.isIdle()) return;
    plot.readFor = drawing;
    const answer = await page.ask("readout", name);
    if (!answer || plot.drawing !== drawing) return;
    const [content, pieces] = openParcel(answer);
    fill(view.model.renderers[4], content.columns, (_, number) => new Float64Array(pieces[number]));
    if (isNew(plot, "tooltip", content.tooltip)) showTooltip(view.model, content);
    // Bokeh looks only when the pointer moves.
    if (plot.isPointedAt) view.canvas_view.events_el.dispatchEvent(new PointerEvent("pointermove", plot.pointer));
  }

  async function embed(name) {
    const [plot, frame] = [shown.get(name), page.find(`[data-plot="${name}"] > div`)];
    // The models of a document must have different ids.
    const item = declared.figures[declared.plots[name]].replaceAll(/"(id|root_id)":"/g, `$&${Math.random().toString(36).slice(2)}-`);
    embedding++;
    [plot.view] = (await Bokeh.embed.embed_item(JSON.parse(item), frame)).roots;
    // Bokeh makes the plot a tab stop, though no key does anything there.
    plot.view.canvas_view.events_el.tabIndex = -1;
    if (plot.view.model.toolbar.tools[1]) plot.view.model.on_event("rangesupdate", ({ x0, x1 }) => page.send("act", "zoom", `${x0}:${x1}`));
    paint(name);
    await plot.view.ready;
    for (const kind of ["pointermove", "pointerdown", "pointerleave"]) {
      frame.addEventListener(kind, (event) => {
        Object.assign(plot, { isPointedAt: kind !== "pointerleave", pointer: event });
        fetchReadout(name);
      });
    }
    frame.classList.add("filled");
    embedding--;
    page.flush();
  }

  function show(name, drawing, pieces) {
    const isFirst = !shown.has(name);
    shown.set(name, Object.assign(shown.get(name) ?? {}, { drawing: { ...drawing, pieces } }));
    if (isFirst) embed(name);
    else paint(name);
  }

  // After a change of theme or of mode.
  page.when("restyled", () => {
    look = {};
    for (const [name, plot] of shown) {
      plot.frame = plot.tooltip = null;
      paint(name);
    }
  });

  page.when("answered", () => {
    for (const [name, { view, drawing }] of shown) {
      // The wheel moves a range at once. If the server refuses that view, it sends nothing new.
      view?.model.x_range.setv({ start: drawing.x.start, end: drawing.x.end });
      fetchReadout(name);
    }
  });

  page.onLeaving(() => shown.forEach(({ view }) => view?.model.document.clear()));

  const viewOf = (name) => shown.get(name)?.view;

  // For tooltips: a number, or five digits of one that is given as its natural logarithm, unless fewer are known.
  function readout(value, format, known = 9) {
    const digits = Math.min(known, 5);
    if (Number.isNaN(value)) return "undefined";
    if (format === "number") return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(6)));
    if (value === Infinity) return "∞";
    if (value === -Infinity) return "0";
    if (format === "probability" && value > -0.5 * 10 ** -digits) {
      return value === 0 ? "≈ 1" : `1 − ${readout(Math.log(-Math.expm1(value)), "log", known)}`;
    }
    const decades = value / Math.LN10;
    if (Math.abs(decades) < 4) return Math.exp(value).toPrecision(digits);
    if (Math.abs(decades) > 1e3) return `10^(${decades.toPrecision(Math.min(known, 6))})`;
    const [mantissa, carry] = (10 ** (decades - Math.floor(decades))).toExponential(digits - 1).split("e");
    return `${mantissa}e${Math.floor(decades) + Number(carry)}`;
  }

  return { declare: (welcome) => (declared = welcome), isBusy: () => embedding > 0, show, token, viewOf, readout };
}
