// Shows the drawings of explorer/serving/packing.py in their Bokeh figures, in the stylesheet's colours and scale.
"use strict";

const Plots = (() => {
  const LEFT_MARGIN = 66; // The same on every plot, so that stacked plots line up.
  const RIGHT_MARGIN = 18;
  const FONT = "system-ui, sans-serif";
  const SCALED = ["width", "size", "dx", "dy"];

  const first = JSON.parse(document.getElementById("plots").textContent);
  const shown = new Map(); // By name: the view, its last drawing, and the axes and tooltip that it has been given.
  let embedding = 0;
  let look = {};

  // A custom property of the page. A canvas cannot refer to them itself.
  const token = (name) => (look[name] ??= getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
  const scaled = (pixels) => Math.round(pixels * token("type-scale"));
  const type = (pixels) => `${scaled(pixels)}px`;

  function buffer(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes.buffer;
  }

  function column(key, values, drawing) {
    if (key === "x" || key === "y") return new Float64Array(buffer(drawing.arrays[values]));
    if (key === "xs" || key === "ys") {
      const { start, end } = drawing[key[0]];
      return values.map((place) => {
        const outline = new Float64Array(new Float32Array(buffer(drawing.arrays[place])));
        for (let i = 0; i < outline.length; i++) outline[i] = start + outline[i] * (end - start);
        return outline;
      });
    }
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
  function showTooltip(figure, { tooltip, readout }) {
    const table = document.createElement("div");
    table.style = `display: grid; grid: auto / auto auto; gap: 1px 10px; font-size: ${type(13)}`;
    for (const [label, field] of tooltip) {
      table.append(Object.assign(document.createElement("span"), { textContent: label, style: "opacity: 0.8" }));
      table.append(Object.assign(document.createElement("span"), { textContent: field, style: "text-align: right" }));
    }
    const format = new Bokeh.Models.CustomJSHover({ code: "return Plots.readout(value, format)" });
    const formatters = Object.fromEntries(Object.keys(readout).map((key) => [`@${key}`, format]));
    figure.toolbar.tools[0].setv({ tooltips: table.outerHTML, formatters });
  }

  function paint(name) {
    const plot = shown.get(name);
    if (!plot.view) return;
    const [figure, drawing] = [plot.view.model, plot.drawing];
    const isNew = (part, ...values) => plot[part] !== (plot[part] = JSON.stringify(values));
    const fill = (index, columns, unpack) => {
      const data = Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, unpack(key, values)]));
      figure.renderers[index].data_source.setv({ data }, { check_eq: false });
    };
    if (isNew("frame", drawing.x, drawing.y, drawing.bare)) showFrame(figure, drawing);
    drawing.layers.forEach((layer, index) => {
      const isEmpty = !layer.color.length;
      if (!isEmpty || figure.renderers[index].data_source.length) fill(index, layer, (key, values) => column(key, values, drawing));
    });
    if (drawing.readout && figure.renderers[4]) {
      fill(4, drawing.readout, (_, place) => column("x", place, drawing));
      if (isNew("tooltip", drawing.tooltip)) showTooltip(figure, drawing);
    }
  }

  async function embed(name) {
    const frame = document.querySelector(`[data-plot="${name}"] > div`);
    embedding++;
    [shown.get(name).view] = (await Bokeh.embed.embed_item(first.figures[name], frame)).roots;
    // Bokeh makes the plot a tab stop, though no key does anything there.
    shown.get(name).view.canvas_view.events_el.tabIndex = -1;
    paint(name);
    await shown.get(name).view.ready;
    frame.classList.add("filled");
    embedding--;
    document.dispatchEvent(new Event("embedded"));
  }

  function show(drawings) {
    for (const [name, drawing] of Object.entries(drawings)) {
      const isFirst = !shown.has(name);
      shown.set(name, Object.assign(shown.get(name) ?? {}, { drawing }));
      if (isFirst) embed(name);
      else paint(name);
    }
  }

  // After a change of theme or of mode.
  document.addEventListener("restyled", () => {
    look = {};
    for (const [name, plot] of shown) {
      plot.frame = plot.tooltip = null;
      paint(name);
    }
  });

  // The wheel moves a range at once. If the server refuses that view, it sends nothing new.
  function undoZoom() {
    for (const { view, drawing } of shown.values()) view?.model.x_range.setv({ start: drawing.x.start, end: drawing.x.end });
  }

  const viewOf = (name) => shown.get(name)?.view;

  // For tooltips: five digits of a number, or of one that is given as its natural logarithm.
  function readout(value, format) {
    if (Number.isNaN(value)) return "undefined";
    if (format === "number") return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(6)));
    if (value === Infinity) return "∞";
    if (value === -Infinity) return "0";
    if (format === "probability" && value > -5e-6) {
      return value === 0 ? "≈ 1" : `1 − ${readout(Math.log(-Math.expm1(value)), "log")}`;
    }
    const decades = value / Math.LN10;
    if (Math.abs(decades) < 4) return Math.exp(value).toPrecision(5);
    if (Math.abs(decades) > 1e3) return `10^(${decades.toPrecision(6)})`;
    const [mantissa, carry] = (10 ** (decades - Math.floor(decades))).toExponential(4).split("e");
    return `${mantissa}e${Math.floor(decades) + Number(carry)}`;
  }

  if (typeof Bokeh !== "undefined") show(first.drawings);
  return { isBusy: () => embedding > 0, show, token, undoZoom, viewOf, readout };
})();
