// A plot as one SVG picture: Bokeh's own export, under the title and the legend that the page shows in HTML.

function createPicture(page) {
  const FONT = "system-ui, sans-serif";
  const MARGIN = 12;
  const LINE = 22;
  const KEY_WIDTH = 28;

  function element(name, attributes, text = "") {
    const made = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.textContent = text;
    return made;
  }

  // Drawing programs know rgb(), but not color-mix() or an alpha inside a colour.
  function paintOf(kind, colour) {
    const context = document.createElement("canvas").getContext("2d");
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
    const [red, green, blue, alpha] = context.getImageData(0, 0, 1, 1).data;
    return { [kind]: `rgb(${red},${green},${blue})`, [`${kind}-opacity`]: (alpha / 255).toFixed(2) };
  }

  // A legend's sample, centred on the line y = 0. On the page it is a path, or a box with some of its borders.
  function sampleOf(key) {
    const style = getComputedStyle(key.querySelector("path, rect") ?? key);
    const stroke = (d, colour, width, dashes) =>
      element("path", { d, fill: "none", ...paintOf("stroke", colour), "stroke-width": parseFloat(width), "stroke-dasharray": dashes });
    const has = (side) => parseFloat(style[`border${side}Width`]) > 0;
    const box = { x: 14, y: -6, width: 14, height: 12 };
    if (key.querySelector("rect")) return element("rect", { ...box, ...paintOf("fill", style.fill), opacity: style.opacity });
    if (key.matches("svg")) return stroke(`M0 0H${KEY_WIDTH}`, style.stroke, style.strokeWidth, style.strokeDasharray.replaceAll("px", ""));
    if (has("Bottom") && !has("Top")) return element("path", { d: "M16 5h12l-6-10z", ...paintOf("fill", style.borderBottomColor) });
    if (has("Left") && !has("Top")) return stroke("M26 -8v16", style.borderLeftColor, style.borderLeftWidth, "4 2");
    if (has("Top") && !has("Bottom")) {
      return stroke(`M4 0H${KEY_WIDTH}`, style.borderTopColor, style.borderTopWidth, style.borderTopStyle === "solid" ? "none" : "6 4");
    }
    const outline = has("Top") ? paintOf("stroke", style.borderTopColor) : {};
    return element("rect", { ...box, ...paintOf("fill", style.backgroundColor), ...outline });
  }

  function wordsOf(node) {
    const copy = node.cloneNode(true);
    for (const each of copy.querySelectorAll(".legend, button, select, .options, a")) each.remove();
    return copy.textContent.replace(/\s+/g, " ").trim();
  }

  // The words of the title, then the entries of the legend, each flowing into lines of this width.
  function caption(plot, width) {
    const chart = plot.closest(".chart, .card");
    const heading = chart?.querySelector("h2");
    const legend = chart ? chart.querySelector(".legend") : !plot.matches(".strip") && page.find(".stage > .legend");
    const ruler = document.createElement("canvas").getContext("2d");
    const group = element("g", { "font-family": FONT, "font-size": 14, fill: page.plots.token("ink") });
    let y = 0;

    ruler.font = `bold 14px ${FONT}`;
    let line = null;
    for (const word of (heading ? wordsOf(heading) : "").split(" ").filter(Boolean)) {
      if (line && ruler.measureText(`${line.textContent} ${word}`).width < width - 2 * MARGIN) line.textContent += ` ${word}`;
      else line = group.appendChild(element("text", { x: MARGIN, y: (y += LINE), "font-weight": "bold" }, word));
    }

    ruler.font = `14px ${FONT}`;
    let x = Infinity;
    for (const entry of legend ? legend.children : []) {
      const [key, words] = [entry.querySelector(".key, .pen"), wordsOf(entry)];
      const indent = key ? KEY_WIDTH + 6 : 0;
      const length = indent + ruler.measureText(words).width;
      if (x + length > width - MARGIN) [x, y] = [MARGIN, y + LINE];
      const item = group.appendChild(element("g", { transform: `translate(${x} ${y - 5})` }));
      item.append(...(key ? [sampleOf(key)] : []), element("text", { x: indent, y: 5 }, words));
      x += length + 14;
    }
    return [group, y + MARGIN];
  }

  function svgOf(plot) {
    const view = page.plots.viewOf(plot.dataset.plot);
    const { width, height } = view.bbox;
    const exported = new DOMParser().parseFromString(view.export("svg").ctx.get_serialized_svg(true), "image/svg+xml");
    const [words, top] = caption(plot, width);
    const size = { width: Math.ceil(width), height: Math.ceil(top + height + MARGIN / 2) };
    const svg = element("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}`, role: "img" });
    const figure = element("g", { transform: `translate(0 ${top})` });
    figure.append(...exported.documentElement.childNodes);
    svg.append(
      element("title", {}, plot.querySelector("[role=img]").ariaLabel),
      element("desc", {}, plot.querySelector("p").textContent),
      element("rect", { ...size, fill: page.plots.token("page") }),
      words,
      figure,
    );
    return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  }

  // At three times the size on the screen, which is enough for a slide or for print.
  async function pngOf(plot) {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(svgOf(plot)) });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    return new Promise((resolve) => canvas.toBlob(resolve));
  }

  return { svgOf, pngOf };
}
